"""Wide tables give the rows of the long one."""

import io
from datetime import date, datetime

import openpyxl
import pytest

from factormart.ingest.sources import stacked

JAN_30, JAN_31 = date(2024, 1, 30), date(2024, 1, 31)
DOWN = "date,000001.SZ,600000.SH\n2024-01-30,9.5,\n2024-01-31,1234.5,7.25\n"
ACROSS = ",2024-01-30,2024-01-31\n000001.SZ,9.5,1234.5\n600000.SH,,7.25\n"
ROWS = [("000001.SZ", JAN_30, 9.5), ("000001.SZ", JAN_31, 1234.5), ("600000.SH", JAN_31, 7.25)]


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


FORMS = {
    "price.csv": "date,000001.SZ,600000.SH,Total\n2024-01-30,9.5,,9.5\n2024-01-31,1234.5,7.25,1241.75\n",
    "close.csv": DOWN,
    "Prices.csv": ACROSS,
    "close_2024.csv": "Title\n\n" + DOWN.replace("date", "") + "Total,1244,7.25\n",
    "close/2024.csv": DOWN.replace(",", ";").replace(".5", ",5").replace(".25", ",25"),
    "收盘价.csv": DOWN.replace("date,000001.SZ,600000.SH", "日期,1,600000")
    .replace(",\n", ",--\n")
    .encode("gbk"),
    "收盘价(元).txt": ACROSS.replace(",", "\t")
    .replace("2024-01-30", "45321")
    .replace("2024-01-31", "45322")
    .encode("utf-16"),
    "pricing.csv": "code,name,30/01/2024,31/01/2024\nsz000001,Ping An,9.5,1234.5\nsh600000,SPD,NA,7.25\n",
    "add-in.csv": ",,日期,Date,2024/1/30,2024/1/31\n收盘价,close,甲,000001.SZ,9.5 ,1234.5 \n,,乙,600000.SH,,7.25 \n",
    "closes.csv": DOWN.replace("date", ",平安银行,浦发银行\n日期"),
    "close.parquet": {
        "000001.XSHE": [9.5, 1234.5],
        "600000.XSHG": [float("nan"), 7.25],
        "date": [JAN_30, JAN_31],
    },
    "book.xlsx": workbook(
        收盘价=[[None, datetime(2024, 1, 30), datetime(2024, 1, 31)], [1, 9.5, 1234.5], [600000, None, 7.25]]
    ),
}


@pytest.mark.parametrize("name", FORMS)
def test_either_way_round_in_any_spelling(inputs, monkeypatch, name):
    monkeypatch.setattr(stacked, "BATCH_ROWS", 4 if "pricing" in name else 2)
    assert inputs.read({name: FORMS[name]}).rows("mapped.prices", "security_id, trade_date, close") == ROWS


def test_each_file_gives_a_column_in_the_unit_of_its_name(inputs):
    raw = inputs.read(
        {"close.csv": DOWN, "总市值(亿元).csv": ACROSS, "成交量(手).csv": DOWN.replace("9.5", "")}
    )
    assert raw.rows("mapped.prices", "close, market_cap, volume") == [
        (7.25, 7.25e8, 725),
        (9.5, 9.5e8, None),
        (1234.5, 1234.5e8, 123450),
    ]


def test_weights_industries_and_signals(inputs):
    raw = inputs.beside_prices(
        {
            "index_weights/000300.SH.csv": "date,1,600000\n20240130,100,0\n20240131,40,60\n",
            "index_weights/own.csv": "date,1,600000\n20240131,,1\n",
            "行业.csv": ",20240129,20240130,20240131\n600000,银行,银行,保险\n",
            "signals/close.csv": DOWN,
        }
    )
    assert raw.rows("mapped.index_weights", "index_id, trade_date, security_id, weight") == [
        ("000300.SH", JAN_30, "000001.SZ", 1),
        ("000300.SH", JAN_31, "000001.SZ", 0.4),
        ("000300.SH", JAN_31, "600000.SH", 0.6),
        ("own", JAN_31, "600000.SH", 1),
    ]
    assert raw.rows("mapped.industries", "valid_from, industry") == [
        (date(2024, 1, 29), "银行"),
        (JAN_31, "保险"),
    ]
    assert raw.rows("mapped.signals", "security_id, trade_date, value") == ROWS
    assert set(raw.column("mapped.signals", "signal")) == {"close"}


@pytest.mark.parametrize("is_by_ticker", [False, True])
def test_yfinances_rows_of_fields_and_tickers(inputs, is_by_ticker):
    head = ["Price,Adj Close,Adj Close,Close,Close,Volume,Volume\n", "Ticker,A,B,A,B,A,B\n"]
    text = (
        "".join(head[:: -1 if is_by_ticker else 1])
        + "Date,,,,,,\n2024-01-31 00:00:00-05:00,5,8,10,8,100,200\n"
    )
    assert inputs.read({"download.csv": text}).rows(
        "mapped.prices", "security_id, close, adj_factor, volume"
    ) == [
        ("A", 10, 0.5, 100),
        ("B", 8, 1, 200),
    ]


def test_a_bad_cell_is_named_by_its_line_and_its_own_column(inputs):
    assert "close.csv, line 3, column 600000.SH: 'x' is not" in inputs.refusal(
        {"close.csv": DOWN.replace("7.25", "x")}
    )


def test_a_name_that_is_no_field_is_not_guessed_at_until_the_mapping_says(inputs):
    message = inputs.refusal({"close_unknown.csv": DOWN})
    assert "It is a wide table" in message
    mapping = message[message.index("sources:") :] + "\n      close: value"
    assert (
        inputs.read({"factormart.yml": mapping}).rows("mapped.prices", "security_id, trade_date, close")
        == ROWS
    )
