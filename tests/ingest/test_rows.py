"""Ids, keys, stray dates and holdings."""

from datetime import date

import pytest

from factormart.ingest import keys

PRICES = "security_id,trade_date,close,volume\n"
STATEMENTS = "security_id,period_end,announced_on,revenue_ytd,total_assets\n"
DAY = date(2024, 1, 31)


def prices_of(*ids):
    return PRICES + "".join(f"{stock},2024-01-31,1,1\n" for stock in ids)


def industries_of(*ids):
    return "security_id,industry\n" + "".join(f"{stock},Banks\n" for stock in ids)


def test_every_spelling_of_a_code(inputs):
    spellings = {
        "sh600000": "600000.SH",
        "sh.600001": "600001.SH",
        "600002.XSHG": "600002.SH",
        "600003.SS": "600003.SH",
        "SHSE.600004": "600004.SH",
        "688001": "688001.SH",
        "900901": "900901.SH",
        "000001.SH": "000001.SH",
        "1": "000001.SZ",
        "SZSE.000002": "000002.SZ",
        "2594.0": "002594.SZ",
        "300750.xshe": "300750.SZ",
        "920008": "920008.BJ",
        "bj430047": "430047.BJ",
        "brk.b": "brk.b",
        "NA": "NA",
        "0700.HK": "0700.HK",
    }
    raw = inputs.read({"prices.csv": prices_of(*spellings)})
    assert raw.column("prices", "security_id") == sorted(spellings.values())


@pytest.mark.parametrize("ids", [["1301", "7203"], ["10107", "600000"], ["0005", "0700"]])
def test_bare_numbers_stay_everywhere_if_one_in_prices_is_no_a_share(inputs, ids):
    raw = inputs.read({"prices.csv": prices_of(*ids), "industries.csv": industries_of(*ids)})
    assert raw.column("prices", "security_id") == raw.column("industries", "security_id") == ids
    assert raw.issues == ([] if ids[0] == "0005" else ["bare_ids_kept"])


def test_an_index_gets_its_zeros_back_but_no_exchange(inputs):
    text = "index_id,trade_date,close\n300,20240131,1\nsh000001,20240131,1\nh00300.CSI,20240131,1\n"
    raw = inputs.beside_prices({"index_prices.csv": text})
    assert raw.column("index_prices", "index_id") == ["000001.SH", "000300", "h00300.CSI"]


@pytest.mark.parametrize(("volume", "shown"), [("200", "'200.0'"), ("", "blank")])
def test_two_rows_for_one_key_are_refused_with_both_places(inputs, volume, shown):
    files = {
        "prices/a.csv": PRICES + "600000.SH,2024-01-30,7,100\n600000.SH,2024-01-31,7,100\n",
        "prices/b.csv": PRICES + f"sh600000,20240131,7,{volume}\n",
    }
    assert inputs.refusal(files).splitlines()[:3] == [
        "prices has two different rows for security_id 600000.SH, trade_date 2024-01-31:",
        "  prices/a.csv, line 3, column volume: '100.0'",
        f"  prices/b.csv, line 2, column volume: {shown}",
    ]


def test_repeats_are_found_when_the_keys_are_checked_in_shares(inputs, monkeypatch):
    monkeypatch.setattr(keys, "HASHES_AT_ONCE", 30)
    ids = sorted(f"S{number}" for number in range(100))
    assert inputs.read({"prices.csv": prices_of(*ids, *ids[::3])}).column("prices", "security_id") == ids


def test_statements_that_complement_each_other_are_merged(inputs):
    lines = "A,20231231,20240331,5,\nA,20231231,20240331,,9\nA,20231231,20240601,6,\n"
    lines += "A,20221231,,1,\nA,20221231,,1,2\n"
    raw = inputs.beside_prices({"financials.csv": STATEMENTS + lines})
    assert raw.rows("financials", "revenue_ytd, total_assets, announced_on") == [
        (1, 2, None),
        (5, 9, date(2024, 3, 31)),
        (6, None, date(2024, 6, 1)),
    ]


def test_statements_that_disagree_are_refused(inputs):
    lines = "A,20231231,,,9\nA,20231231,,5,\nA,20231231,,6,\n"
    message = inputs.refusal_beside_prices({"financials.csv": STATEMENTS + lines})
    assert "line 3, column revenue_ytd: '5.0'\n  financials.csv, line 4, column revenue_ytd: '6.0'" in message


def test_a_stray_date_sets_its_row_aside(inputs):
    raw = inputs.read({"prices.csv": PRICES + "A,1900-01-01,1,1\nA,2024-01-31,2,1\nB,2999-12-31,3,1\n"})
    assert raw.rows("prices", "trade_date, close") == [(DAY, 2)]
    assert raw.rows("meta.findings", "table_name, security_id, issue, split_part(detail, ' is ', 1)") == [
        ("prices", "A", "stray_date", "prices.csv, line 2, column trade_date: '1900-01-01'"),
        ("prices", "B", "stray_date", "prices.csv, line 4, column trade_date: '2999-12-31'"),
    ]


def test_many_stray_dates_are_counted(inputs):
    raw = inputs.read({"prices.csv": prices_of("A") + "A,1900-01-01,1,1\n" * 150})
    assert len(raw.issues) == 101
    assert "prices.csv has 50 more dates like those listed." in raw.column("meta.findings", "detail")


def test_far_dates_in_a_span_mean_always_and_open(inputs):
    text = "security_id,valid_from,valid_to,industry\nA,1900-01-01,9999-12-31,x\nB,20240131,99999999,x\n"
    raw = inputs.beside_prices({"industries.csv": text})
    assert raw.rows("industries", "valid_from, valid_to") == [(date(1900, 1, 1), None), (DAY, None)]
    assert raw.issues == []


def test_a_last_value_that_may_be_cut_is_reported(inputs):
    text = PRICES + "".join(f"S{number},2024-01-31,7,123456\n" for number in range(9))
    assert inputs.read({"prices.csv": text[:-1]}).issues == []
    assert inputs.read({"prices.csv": text[:-4]}).issues == ["maybe_cut_short"]


def test_a_brokers_list(inputs):
    text = (
        "资金股份查询\n"
        "证券代码\t证券名称\t股票余额\t最新市值(元)\t持仓占比(%)\n"
        '="000001"\t平安银行\t1,200\t11,400.00\t12.5\n'
        "600000\t浦发银行\t-300\t-2,175.00\t-1.1\n"
        "\t银行存款\t\t500\t0.5\n"
        "现金\t\t\t250\t0.25\n"
        "\t合计\t\t9,975\t12.15\n"
    )
    raw = inputs.beside_prices({"成长一号_20240131.xls": text.encode("gbk")})
    assert raw.rows("holdings") == [
        ("成长一号", DAY, "000001.SZ", 0.125, 1200, 11400, None),
        ("成长一号", DAY, "600000.SH", -0.011, -300, -2175, None),
        ("成长一号", DAY, "CASH", 0.0075, None, 750, None),
    ]


def test_a_spreadsheets_list(inputs):
    text = "Date,Ticker,Weight,Benchmark\n2024/1/31,sh600000,12.5%,sh000300\n2024/1/31,1,60,\n"
    text += "2024/1/31,Cash,5%,\n"
    raw = inputs.beside_prices({"holdings/Value.csv": text})
    assert raw.rows("holdings", "portfolio_id, security_id, weight, benchmark_id") == [
        ("Value", "000001.SZ", 60, None),
        ("Value", "600000.SH", 0.125, "000300.SH"),
        ("Value", "CASH", 0.05, None),
    ]


def test_a_holding_without_a_code_is_not_dropped_in_silence(inputs):
    text = "date,code,name,weight\n20240131,,Some bond,0.5\n"
    assert "line 2, column code: the cell is blank" in inputs.refusal_beside_prices({"holdings.csv": text})


def test_signals_of_several_files_land_in_long_form(inputs):
    raw = inputs.beside_prices(
        {
            "signals/a.csv": ",security_id,trade_date,my 'x',value\n0,600000,20240131,1.5,\n1,1,20240131,,2\n",
            "signals_b.csv": "security_id,trade_date,signal,value\n600000,20240131,long,3\n",
        }
    )
    assert raw.rows("signals", "security_id, signal, value") == [
        ("000001.SZ", "value", 2),
        ("600000.SH", "long", 3),
        ("600000.SH", "my 'x'", 1.5),
    ]


def test_a_stock_may_be_called_cash(inputs):
    held = "portfolio_id,trade_date,security_id,weight\np,20240131,CASH,0.75\np,20240131,Cash,0.25\n"
    assert inputs.beside_prices({"holdings.csv": held}).rows("holdings", "security_id, weight") == [
        ("CASH", 1)
    ]
    raw = inputs.read({"prices.csv": "security_id,trade_date,close\nCASH,20240131,50\n"})
    assert raw.rows("holdings", "security_id, weight") == [("$CASH", 0.25), ("CASH", 0.75)]
