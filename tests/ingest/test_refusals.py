"""Input that cannot be read surely is refused, with the place and the cause."""

import gzip
import io
import zipfile
from datetime import UTC, date, datetime

import pytest

from factormart.ingest import limits
from factormart.ingest.sources import delimited

HEADER = "security_id,trade_date,close,volume\n"
GOOD = "600000.SH,2024-01-30,7.25,100\n"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("600000.SH,2024-01-31,abc,1", "line 5, column close: 'abc' is not a number"),
        ("600000.SH,2024-01-31,1.2万,1", "line 5, column close: '1.2万' is not a number"),
        ("600000.SH,2024-01-31,0x10,1", "line 5, column close: '0x10' is not a number"),
        ('600000.SH,2024-01-31,"7,5",1.5', "line 5, column close: '7,5' is not a number"),
        ("600000.SH,2024-01-31,7%,1", "line 5, column close: '7%' is a percentage"),
        ("600000.SH,2024-01-31,7,-inf", "line 5, column volume: '-inf' is infinite"),
        ("600000.SH,2024-01-31,7,1e999", "line 5, column volume: '1e999' is infinite"),
        (
            "600000.SH,01/02/2024,7,1",
            "line 5, column trade_date: '01/02/2024' could have the day or the month",
        ),
        (
            "600000.SH,24/1/31,7,1",
            "line 5, column trade_date: '24/1/31' is not a date with a four-digit year",
        ),
        ("600000.SH,2024-02-30,7,1", "line 5, column trade_date: '2024-02-30' is not a day of the calendar"),
        ("600000.SH,2024111,7,1", "line 5, column trade_date: '2024111' is not a date"),
        ("600000.SH,4532,7,1", "line 5, column trade_date: '4532' is not a date"),
        ("600000.SH,2024-01-30T16:00:00Z,7,1", "is midnight of the next day in China"),
        ("600000.SH,,7,1", "line 5, column trade_date: the cell is blank"),
        ("None,2024-01-31,7,1", "line 5, column security_id: the cell is blank"),
        ("600000.SH,2024-01-31,7", "line 5: '600000.SH,2024-01-31,7' has 3 values, and the header has 4"),
        ("6000", "line 5: '6000' has 1 values"),
        ("600000.SH,2024-01-31,1,234.5,1", "line 5: '600000.SH,2024-01-31,1,234.5,1' has 5 values"),
        ('600000.SH,2024-01-31,7,"1', "line 5: a quoted value is not closed"),
        ("\0\0\0", "line 5: zero bytes"),
    ],
)
@pytest.mark.parametrize("block_bytes", [50, delimited.BLOCK_BYTES])
def test_a_bad_line_is_named(inputs, monkeypatch, line, expected, block_bytes):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", block_bytes)
    message = inputs.refusal({"prices.csv": "Title\n" + HEADER + GOOD + "\n" + line})
    assert message.startswith("prices.csv, line 5")
    assert expected in message


def test_a_quoted_line_end_counts_as_a_line(inputs):
    text = f'note,{HEADER}"a\nb",{GOOD}c,600000.SH,2024-01-31,x,1\n'
    assert "line 4, column close" in inputs.refusal({"prices.csv": text})


@pytest.mark.parametrize("number", ["1,234", "1.234"])
def test_a_number_that_nothing_in_the_file_explains(inputs, number):
    message = inputs.refusal({"prices.csv": f"security_id;trade_date;close\nA;2024-01-31;{number}\n"})
    assert f"line 2, column close: '{number}' could have" in message


def test_a_file_keeps_to_one_order_of_day_and_month(inputs):
    message = inputs.refusal({"prices.csv": HEADER + "A,31/01/2024,7,1\nA,01/30/2024,7,1\n"})
    assert "line 3, column trade_date: '01/30/2024' is not a day" in message


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("financials.csv", "security_id,revenue_ytd\nA,1\n", "lacks the column period_end"),
        ("financials.csv", "", "is empty"),
        ("financials.csv", "A,2023-12-31,5\n", "lacks the columns security_id, period_end"),
        ("financials.zip", "PK", "format that cannot be read"),
        (
            "financials.csv",
            "security_id,period_end,fiscal_quarter\nA,20231231,5\n",
            "'5' is none of 1, 2, 3, 4",
        ),
        ("financials.csv", "security_id,period_end,fiscal_year\nA,20231231,2023.5\n", "not a whole number"),
        ("shares.csv", "security_id,effective_on,total_shares,Total Shares\n", "two columns named"),
        ("holdings.csv", "security_id,trade_date\nA,20240131\n", "weight or shares or market_value"),
        (
            "estimates.csv",
            "security_id,estimated_on,horizon\nA,20240131,FY1\n",
            "column horizon: 'FY1' is none",
        ),
        ("estimates.csv", "security_id,estimated_on,horizon\nA,20240131,Year\n", "column period_end"),
        (
            "options.csv",
            "security_id,trade_date,expiry,strike,option_type\nA,20240131,20240315,10,straddle\n",
            "line 2, column option_type: 'straddle' is none of call, put",
        ),
        (
            "industries.csv",
            b"security_id,industry\nA,\xd2\xf8\xd0\xd0\nB,\xd2\xf8\xd0\n",
            "line 3, column industry",
        ),
        ("prices/2023.csv", "security_id,trade_date\nA,20230131\n", "lacks the column close"),
    ],
)
def test_a_bad_table_is_named(inputs, name, text, expected):
    message = inputs.refusal_beside_prices({name: text})
    assert message.startswith(name)
    assert expected in message


def test_a_file_without_a_header_among_a_tables_files(inputs):
    message = inputs.refusal({"prices/a.csv": HEADER + GOOD, "prices/b.csv": GOOD})
    assert message.startswith("prices/b.csv lacks")


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"close": [1.0, float("inf")]}, "row 2, column close: 'inf' is infinite"),
        ({"trade_date": [date(2024, 1, 31), None]}, "row 2, column trade_date: the cell is blank"),
        ({"trade_date": [datetime(2024, 1, 30, 16, tzinfo=UTC)] * 2}, "midnight of the next day in China"),
        ({"close": [[1.0], [2.0]]}, "column close: holds list"),
        ({"close": [date(2024, 1, 31)] * 2}, "row 1, column close: '2024-01-31' is not a number"),
    ],
)
def test_bad_parquet_values(inputs, change, expected):
    columns = {"security_id": ["A", "B"], "trade_date": [date(2024, 1, 31)] * 2, "close": [1.0, 2.0]}
    assert expected in inputs.refusal({"prices.parquet": columns | change})


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("prices.csv.gz", gzip.compress((HEADER + GOOD).encode())[:-10]),
        ("prices.csv", (HEADER + GOOD).encode("utf-16")[:-1]),
        ("prices.parquet", b"PAR1\x15\x04"),
        ("prices.xlsx", b"PK\x03\x04\x14"),
    ],
    ids=["gzip", "utf-16", "parquet", "xlsx"],
)
def test_a_file_that_is_cut_short(inputs, name, content):
    assert inputs.refusal({name: content}).startswith(f"{name} is cut short")


def test_no_prices(inputs):
    assert "holds no table of stock prices" in inputs.refusal()
    assert "It has industries" in inputs.refusal({"industries.csv": "security_id,industry\nA,Banks\n"})
    assert "prices.csv has no rows" in inputs.refusal({"prices.csv": HEADER})
    assert "There is no folder or file" in inputs.refusal(data=inputs.folder / "absent")
    assert "The layouts are standard" in inputs.refusal(layout="bloomberg")


def test_limit_on_line_length(inputs):
    message = inputs.refusal({"prices.csv": HEADER + GOOD * 999 + "9" * 2 * limits.LINE_BYTES + "\n"})
    assert "prices.csv, line 1001: longer than the limit" in message


def test_limit_on_columns(inputs):
    header = ",".join(f"c{number}" for number in range(limits.COLUMNS + 1))
    assert "prices.csv has 20,001 columns" in inputs.refusal({"prices.csv": header})


def test_limits_on_unpacked_size(inputs, monkeypatch):
    monkeypatch.setattr(limits, "ANY_RATIO_BYTES", 1000)
    packed = gzip.compress((HEADER + GOOD * 50_000).encode())
    assert "200 times its size" in inputs.refusal({"a/prices.csv.gz": packed})

    with zipfile.ZipFile(stream := io.BytesIO(), "w") as book:
        book.writestr("xl/sharedStrings.xml", " " * (limits.MIB + 1))
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", limits.MIB)
    assert "prices.xlsx unpacks to more than the limit of 1 MiB" in inputs.refusal(
        {"prices.xlsx": stream.getvalue()}
    )
