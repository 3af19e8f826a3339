"""factormart.yml, and the built-in layouts that no real file shows, on made-up rows."""

import io
import sqlite3
import zipfile
from contextlib import closing
from datetime import date

import duckdb
import pytest

from factormart.ingest.layouts import MAPPING_FILES

DAY = date(2024, 1, 31)
QUOTES = "note\nPapier;Tag;Kurs;Stück;Art\nA;31.01.2024;1.234,5;7;Aktie\nB;31.01.2024;9,5;1;Fonds\n"
MAPPING = """
sources:
  - files: Kurse/*.csv
    table: prices
    adjusted: no
    columns: {security_id: Papier, trade_date: Tag, close: Kurs, volume: Stück}
    units: {volume: thousands}
    where: {Art: aktie}
  - files: kurse
    table: industries
    columns: {security_id: Papier, industry: {value: "NO'; --"}}
ignore: old
"""


def zipped(files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return stream.getvalue()


def test_columns_units_constants_filters_and_two_tables_from_one_file(inputs):
    raw = inputs.read(
        {"kurse/a.csv": QUOTES.encode("cp1252"), "old/prices.csv": "x", "factormart.yml": MAPPING}
    )
    assert raw.rows("mapped.prices", "security_id, trade_date, close, volume") == [("A", DAY, 1234.5, 7000)]
    assert raw.column("mapped.industries", "industry") == ["NO'; --"] * 2
    assert raw.issues == []
    changed = inputs.read({"factormart.yml": MAPPING.replace("thousands", "2")})
    assert changed.column("mapped.prices", "volume") == [14]
    assert changed.landing.fingerprint != raw.landing.fingerprint


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("close: Kurs", "clos: Kurs", "factormart.yml, source 1: columns: 'clos' is unknown. Is it close?"),
        (
            "close: Kurs",
            "close: Preis",
            "source 1: kurse/a.csv has no column for close ('Preis'). It has 'Papier'",
        ),
        ("trade_date: Tag, ", "", "kurse/a.csv has no column for trade_date"),
        ("{Art: aktie}", "{Typ: aktie}", "no column for the test of 'Typ'"),
        ("{Art: aktie}", "{Art: {pattern: '('}}", "source 1: where: '(' is no regular expression"),
        ("{Art: aktie}", "{Art: Anleihe}", "has no rows of prices"),
        ("thousands", "1 + 1", "units: '1 + 1' is not a number"),
        ("table: prices", "table: price", "table: 'price' is unknown"),
        ("adjusted: no", "adjusted: perhaps", "adjusted: 'perhaps' is unknown"),
        ("adjusted: no", "table: shares", "'table' is given twice"),
        ("Kurse/*.csv", "*.csv", "factormart.yml, line 3 is not YAML"),
        ("close: Kurs", "close: !!python/object/apply:os.getcwd [x]", "no column for close ('x')"),
        ("sources:", "source:", "'source' is unknown. Is it sources?"),
    ],
)
def test_a_fault_in_the_mapping_is_named(inputs, old, new, expected):
    assert expected in inputs.refusal({"kurse/a.csv": QUOTES, "factormart.yml": MAPPING.replace(old, new)})


def test_a_source_that_matches_nothing_is_reported(inputs):
    assert inputs.beside_prices({"factormart.yml": MAPPING}).issues == ["unused_mapping"] * 2


def test_the_draft_is_a_mapping_that_reads_the_file(inputs):
    text = "d_ts_code,d_trade_date,d_close,#odd: name\n600000.SH,20240131,7,1\n"
    message = inputs.refusal({"my [1].csv": text})
    raw = inputs.read({"factormart.yml": message[message.index("sources:") :]})
    assert raw.rows("mapped.prices", "security_id, trade_date, close") == [("600000.SH", DAY, 7)]


def test_a_built_in_layout_can_be_copied_and_changed(inputs):
    layout = MAPPING_FILES["csmar"].read_text(encoding="utf-8").replace("Clsprc", "Opnprc")
    raw = inputs.read({"a.csv": "Stkcd,Trddt,Opnprc,Clsprc\n1,2024-01-31,7,8\n", "factormart.yml": layout})
    assert raw.rows("mapped.prices", "security_id, close") == [("000001.SZ", 7)]


@pytest.mark.parametrize("engine", [sqlite3, duckdb])
def test_a_databases_tables_are_mapped_beside_files(inputs, engine):
    with closing(engine.connect(str(inputs.folder / "house.db"))) as connection:
        connection.execute("create table eod as select 'A' as sym, '2024-01-31' as dt, 7.5 as px")
        connection.commit()
    mapping = """
        database: house.db
        sources: [{database_table: EOD, table: prices, columns: {security_id: sym, trade_date: dt, close: px}}]
    """
    raw = inputs.read({"factormart.yml": mapping, "industries.csv": "ticker,sector\nA,Banks\n"})
    assert raw.rows("mapped.prices", "security_id, trade_date, close") == [("A", DAY, 7.5)]
    assert raw.column("mapped.industries", "industry") == ["Banks"]


def test_csmars_zip_is_read_and_a_backup_is_not(inputs):
    days = "Stkcd,Trddt,Clsprc,Trdsta\n证券代码,交易日期,日收盘价,交易状态\n没有单位,没有单位,元,没有单位\n"
    download = {
        "TRD_Dalyr.csv": days + "000001,2024-01-31,9,2\n200002,2024-01-31,5,1\n",
        "TRD_Dalyr1.csv": days + "600000,2024-01-31,7,1\n",
        "TRD_Dalyr[DES][csv].txt": "Stkcd [Stock Code] - a, b, c, d, e\n",
        "版权声明.pdf": "x",
    }
    backup = {"prices.csv": "security_id,trade_date,close\n600000.SH,2024-01-31,1\n"}
    raw = inputs.read({"日个股回报率.zip": zipped(download), "backup.zip": zipped(backup)})
    assert raw.rows("mapped.prices", "security_id, close, is_st") == [
        ("000001.SZ", 9, True),
        ("600000.SH", 7, False),
    ]
    assert raw.issues == ["unread_format"]


@pytest.mark.parametrize(
    "name", ["balance_sheet.csv", "income.csv", "daily.pkl", "TRD_Co.csv", "dividend.xls"]
)
def test_a_stray_file_with_a_vendors_table_name_stops_nothing(inputs, name):
    content = (
        b"\xd0\xcf\x11\xe0 no workbook" if name.endswith(".xls") else "报告期,货币资金\n2024-12-31,1亿\n"
    )
    assert len(inputs.beside_prices({name: content}).issues) == 1


MADE_UP = {
    "joinquant valuation": (
        "code,day,capitalization,market_cap,circulating_market_cap\n000001.XSHE,2024-01-31,200,0.3,0.1",
        ("prices", "total_shares, market_cap, float_market_cap, is_supplement", (2e6, 3e7, 1e7, True)),
    ),
    "joinquant quarters": (
        "code,statDate,pubDate,np_parent_company_owners\n000001.XSHE,2023-12-31,2024-01-31,5",
        ("financials", "announced_on, net_income_qtr, net_income_ytd", (DAY, 5, None)),
    ),
    "joinquant reports": (
        "code,pub_date,end_date,report_type,operating_revenue\n1,20240131,20231231,0,5\n1,20240131,20221231,1,4",
        ("financials", "year(period_end), revenue_ytd", (2023, 5)),
    ),
    "joinquant securities": (
        ",display_name,name,start_date,end_date\n000001.XSHE,甲,J,2024-01-31,2200-01-01",
        ("securities", "security_id, name, listed_on, delisted_on", ("000001.SZ", "甲", DAY, None)),
    ),
    "ricequant prices": (
        "order_book_id,date,close,prev_close,volume,total_turnover\n000001.XSHE,2024-01-31,9,8,100,900",
        ("prices", "prev_close, volume, amount", (8, 100, 900)),
    ),
    "ricequant shares": (
        "order_book_id,date,total,circulation_a\n000001.XSHE,2024-01-31,9,8",
        ("shares", "effective_on, total_shares, float_shares", (DAY, 9, 8)),
    ),
    "ricequant instruments": (
        "order_book_id,symbol,listed_date,de_listed_date\n000001.XSHE,甲,2024-01-31,0000-00-00",
        ("securities", "name, listed_on, delisted_on", ("甲", DAY, None)),
    ),
    "ricequant statements": (
        "order_book_id,quarter,info_date,net_profit_parent_company\n000001.XSHE,2023q3,2024-01-31,5",
        ("financials", "period_end, net_income_ytd", (date(2023, 9, 30), 5)),
    ),
    "eastmoney balances": (
        "SECUCODE,REPORT_DATE,TOTAL_ASSETS,SHORT_LOAN,LONG_LOAN,TOTAL_PARENT_EQUITY,OTHER_EQUITY_TOOL\n"
        "000001.SZ,2023-12-31 00:00:00,9,,2,5,1",
        ("financials", "total_assets, total_debt, common_equity", (9, 2, 4)),
    ),
    "eastmoney dividends": (
        "SECUCODE,EX_DIVIDEND_DATE,PRETAX_BONUS_RMB,BONUS_IT_RATIO\n000001.SZ,2024-01-31,5,3\n000001.SZ,,1,",
        ("dividends", "cash_per_share, split_ratio", (0.5, 1.3)),
    ),
    "csmar dates": (
        "Stkcd,Accper,Reptyp,Annodt\n1,1993-06-30,2,1993-12-00",
        ("financials", "security_id, announced_on", ("000001.SZ", None)),
    ),
    "everyday names": (
        "证券代码,交易日期,收盘价\n1,2024-01-31,9",
        ("prices", "security_id, trade_date, close", ("000001.SZ", DAY, 9)),
    ),
}


@pytest.mark.parametrize("name", MADE_UP)
def test_a_built_in_layout_on_made_up_rows(inputs, name):
    text, (table, columns, row) = MADE_UP[name]
    raw = inputs.beside_prices({"export.csv": text + "\n"})
    assert raw.tables["export.csv"] == f"{name.split()[0]}.{table}"
    assert raw.rows(f"mapped.{table}", columns) == [row]


def test_a_source_with_columns_needs_its_table(inputs):
    mapping = "sources: [{files: a.csv, columns: {close: Kurs}}]"
    assert "source 1: give the table that a.csv feeds" in inputs.refusal(
        {"a.csv": QUOTES, "Factormart.YML": mapping}
    )


def test_everyday_names_in_signals_and_a_ticker_in_a_files_name(inputs):
    files = {
        "AAPL.csv": "Date,Close,Volume\n2024-01-31,7,1\n",
        "signals.csv": "date,ticker,name,mom\n20240131,AAPL,Apple,2\n",
    }
    raw = inputs.read(files)
    assert raw.column("mapped.prices", "security_id") == ["AAPL"]
    assert raw.rows("mapped.signals", "security_id, signal, value") == [("AAPL", "mom", 2)]
