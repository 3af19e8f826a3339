"""Faults planted in the synthetic market, in the standard layout."""

import duckdb
import pyarrow.parquet as pq
import pytest

from factormart.check import save
from factormart.demo import generate_market
from factormart.errors import UserError
from support.warehouse import factormart, query, shared

PLANTED = """
create table stocks as
    select security_id, row_number() over (order by security_id) as n from prices
    where security_id not in (select security_id from dividends where split_ratio != 1)
    group by security_id having max(trade_date) = date '2025-12-31' and count(*) > 280;
create macro stock(k) as (select security_id from stocks where n = k);

update prices set close = 0 where security_id = stock(1) and trade_date between '2025-06-02' and '2025-07-31';
update prices set volume = -5 where security_id = stock(2) and trade_date = '2025-12-30';
update prices set total_shares = 0 where security_id = stock(3) and trade_date = '2025-12-30';
update prices set close = close / 2, prev_close = null where security_id = stock(4) and trade_date >= '2025-12-30';
update prices set adj_factor = if(trade_date >= '2025-12-30', 1, adj_factor * 3) where security_id = stock(5);
update prices set close = close / 2, prev_close = prev_close / 2, adj_factor = adj_factor * 2
    where security_id = stock(6) and trade_date >= '2025-12-30';
update prices set prev_close = null, adj_factor = null where security_id = stock(7);
update securities set delisted_on = '2025-12-30' where security_id = stock(8);
insert into dividends select stock(9), '2025-12-30', 0, 2, 1;
insert into dividends select stock(10), unnest([date '2025-12-22', date '2025-12-23']), 0.77, 1, 1;
update prices set volume = volume // 100 where trade_date between '2025-02-01' and '2025-02-28';
delete from prices where trade_date = '2025-04-16' or trade_date between '2025-09-02' and '2025-09-19';
delete from index_prices where trade_date < '2025-11-01';
insert into index_prices values ('SYNTHETIC_INDEX', '2025-03-01', -1);
delete from prices where trade_date = '2025-11-12' or trade_date = '2025-08-13' and security_id > stock(5);
update risk_free set annual_rate = annual_rate * 100;
update estimates set growth_mean = growth_mean * 100, net_income_mean = net_income_mean / 10000;
delete from financials where period_end = '2024-12-31' and announced_on > '2025-04-30';
update financials set announced_on = null where period_end = '2024-12-31';
update financials set total_assets = total_assets / 10000;
update industries set security_id = 'X' || security_id;
"""


@pytest.fixture(scope="module")
def planted(stage, tmp_path_factory):
    folder = tmp_path_factory.mktemp("planted")
    tables = generate_market(stocks=60, days=300).tables
    with duckdb.connect() as connection:
        for name, table in tables.items():
            connection.from_arrow(table).create(name)
        connection.execute(PLANTED)
        for name in tables:
            connection.table(name).to_parquet(str(folder / f"{name}.parquet"))
        stocks = dict(connection.execute("select n, security_id from stocks").fetchall())
        [(bad_rows,)] = connection.execute(
            "select count(*) from prices where close = 0 or volume < 0"
        ).fetchall()
    staged = stage(folder)
    staged.stocks, staged.bad_rows = stocks, bad_rows
    return staged


@pytest.mark.parametrize(
    ("issue", "stock"),
    [
        ("invalid_price", 2),
        ("invalid_value", 3),
        ("unadjusted_split", 4),
        ("adj_factor_reset", 5),
        ("split_not_in_dividends", 6),
        ("priced_after_delisting", 8),
        ("adjusted_prices", 9),
    ],
)
def test_a_fault_in_one_stock_is_found_there_alone(planted, issue, stock):
    on_the_day = [row for row in planted.findings(issue) if row[1] >= "2025-12-01"]
    assert on_the_day == [(planted.stocks[stock], "2025-12-30")]


def test_every_row_set_aside_is_listed(planted):
    assert len(planted.findings("invalid_price")) == planted.bad_rows > 20
    assert planted.rows("from stg_prices where close <= 0 or volume < 0 or total_shares <= 0") == []
    assert planted.rows("from stg_index_prices where close <= 0") == []
    assert ("index_prices",) in planted.findings("invalid_value", "table_name")


def test_a_systematic_fault_takes_few_rows(planted):
    details = [detail for (detail,) in planted.findings("no_announcement_date", "detail")]
    [(undated,)] = planted.rows("select count(*) from stg_financials where announced_on is null")
    assert len(details) == 21
    assert details[-1] == f"and {undated - 20} more like those listed."
    assert len(planted.findings("returns_by_closes_alone")) == 1


def test_missing_days_show_in_the_references_a_gap_or_the_index(planted):
    days = [day for _, day in planted.findings("missing_trading_day")]
    assert days == ["2025-04-17", "2025-09-22", "2025-11-12", "2025-11-13"]
    assert planted.findings("incomplete_day") == [(None, "2025-08-13")]


def test_units_rates_ids_and_repeats(planted):
    assert planted.findings("wrong_units", "table_name, month(issue_date)") == [
        ("estimates", None),
        ("financials", None),
        ("prices", 2),
    ]
    assert planted.findings("rates_in_percent", "table_name") == [("estimates",), ("risk_free",)]
    assert planted.findings("unknown_ids", "table_name") == [("industries",)]
    assert planted.findings("repeated_dividend") == [(planted.stocks[10], "2025-12-23")]


def test_the_report_shows_tables_warnings_and_factors(planted):
    report = " ".join(planted.report.split())
    assert "standard prices" in report
    assert "prices.parquet" in report
    assert f"prices: unadjusted_split {planted.stocks[4]} closes at" in report
    assert f"and {planted.bad_rows - 3} more -> The row was set aside." in report
    assert "21 of 21 descriptors" in report


def test_the_clean_market_has_no_findings(demo_db):
    assert query(demo_db, "from main_intermediate.int_input_findings").empty


def test_the_real_a_shares_have_only_their_known_faults(a_shares_db):
    found = query(a_shares_db, "select distinct table_name, issue from main_intermediate.int_input_findings")
    assert set(found.itertuples(index=False, name=None)) == {
        ("financials", "invalid_value"),
        ("prices", "invalid_value"),
        ("prices", "priced_after_delisting"),
        ("prices", "extreme_move"),
        ("prices", "share_count_fault"),
        ("prices", "share_count_jump"),
    }


def test_the_real_us_stocks_have_only_their_known_faults(stage):
    # Periods dated after their announcement, a spin-off adjusted twice, a share count in millions, and mergers.
    found = stage(shared("us_stocks")).rows("select distinct table_name, issue from int_input_findings")
    assert found == [
        ("financials", "no_announcement_date"),
        ("prices", "adj_factor_jump"),
        ("shares", "share_count_fault"),
        ("shares", "share_count_jump"),
    ]


def test_check_says_what_is_missing_and_leaves_nothing_behind(tmp_path):
    data, scratch = tmp_path / "数据 in", tmp_path / "scratch"
    data.mkdir()
    scratch.mkdir()
    (data / "prices.csv").write_text("security_id,trade_date,close\nA,2024-01-02,1\n", encoding="utf-8")
    (data / "notes.csv").write_text("a,b\n1,2\n", encoding="utf-8")
    before = set(tmp_path.rglob("*"))
    result = factormart("check", "--data", data, cwd=tmp_path, TMPDIR=scratch)
    assert result.returncode == 0, result.stderr
    fed, missing = result.stdout.split("Missing inputs")
    assert "notes.csv matches no table" in fed
    assert "DASTD" in fed
    assert "BTOP" not in fed
    assert "BTOP" in missing
    assert set(tmp_path.rglob("*")) == before


def test_check_fails_on_a_refusal(tmp_path):
    (tmp_path / "prices.csv").write_text("security_id,trade_date,close\nA,2024-01-02,ten\n", encoding="utf-8")
    result = factormart("check", "--data", tmp_path)
    assert result.returncode == 1
    assert "prices.csv, line 2, column close: 'ten'" in result.stderr
    assert "Traceback" not in result.stderr


def test_check_drafts_a_mapping_and_saves_what_it_read_but_replaces_no_other_file(tmp_path):
    data, saved = tmp_path / "data", tmp_path / "it's saved"
    data.mkdir()
    (data / "600000.csv").write_text("日期,收盘,成交量\n2024-01-02,7,12\n", encoding="utf-8")
    (data / "总市值(亿元).csv").write_text("date,600000,600001\n2024-01-02,3,4\n", encoding="utf-8")
    (data / "odd.csv").write_text("a,b\n1,2\n", encoding="utf-8")
    result = factormart("check", "--data", data, "--save", saved)
    assert result.returncode == 0, result.stderr
    assert "sources:\n  - files: odd.csv" in result.stdout
    assert [path.name for path in saved.iterdir()] == ["prices.parquet"]
    [row] = pq.read_table(saved / "prices.parquet").to_pylist()
    assert (row["security_id"], row["close"], row["volume"], row["market_cap"]) == ("600000.SH", 7, 1200, 3e8)

    save.check_folder(saved, str(data))
    (saved / "shares.parquet").write_bytes(b"mine")
    for folder, reason in ((saved, "would be replaced"), (data / "out", "is in the input")):
        with pytest.raises(UserError, match=reason):
            save.check_folder(folder, str(data))
