"""Files saved in any ordinary way give the rows of the clean file."""

import gzip
import io
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import openpyxl
import pyarrow as pa
import pytest

from factormart.ingest.sources import delimited

HEADER = "security_id,trade_date,close,volume\n"
LINES = ["000001.SZ,2024-01-02,9.5,1200\n", "000001.SZ,2024-01-31,1234.5,\n", "600000.SH,2024-01-31,7.25,0\n"]
CLEAN = HEADER + "".join(LINES)
ROWS = [
    ("000001.SZ", date(2024, 1, 2), 9.5, 1200),
    ("000001.SZ", date(2024, 1, 31), 1234.5, None),
    ("600000.SH", date(2024, 1, 31), 7.25, 0),
]
COLUMNS = dict(zip(HEADER.strip().split(","), map(list, zip(*ROWS, strict=True)), strict=True))


def dated(second, last):
    return CLEAN.replace("2024-01-02", second).replace("2024-01-31", last)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


TEXT_FORMS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "gbk title": ("行情数据, 导出\n" + CLEAN).encode("gbk"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "python's csv on windows": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";")
    .replace(".5", ",5")
    .replace(".25", ",25")
    .replace("1200", "1.200"),
    "header spelling": CLEAN.replace(HEADER, '"Security ID", TRADE_DATE ,Close,Volume\n'),
    "titles": "Daily prices,,,\nDate:,2024-02-01\n\n" + CLEAN,
    "footer": CLEAN + "\n数据来源：Wind,,,\n",
    "empty rows": HEADER + "\n,,,\n".join(LINES) + "  \n\n",
    "index column": "," + HEADER + "".join(f"{number},{line}" for number, line in enumerate(LINES)),
    "trailing commas": HEADER + "".join(LINES).replace("\n", ",\n"),
    "padding": CLEAN.replace(",", " ,\u00a0"),
    "quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "quoted line ends": "note," + HEADER + "".join(f'"a,\n""b""\n",{line}' for line in LINES),
    "files joined": HEADER + LINES[0] + "\ufeff" + HEADER + LINES[1] + LINES[2],
    "reversed and repeated": HEADER + "".join(reversed(LINES * 2)),
    "compact dates": dated("20240102", "20240131.0"),
    "slashes": dated("2024/1/2", "2024/1/31 15:00"),
    "times": dated("2024-01-02T00:00:00+08:00", "2024-01-31 23:59:59.999"),
    "day first": dated("02/01/2024", "31/01/2024"),
    "month first": dated("1/2/2024 12:00:00 AM", "1/31/2024"),
    "named months": dated("02-Jan-2024", '"January 31, 2024"'),
    "chinese dates": dated("2024年1月2日", "2024年01月31日").encode("gbk"),
    "day numbers": dated("45293", "45322.625"),
    "total row": CLEAN + "Total,,1251.25,1200\n",
    "short total row and a note": (CLEAN + "合计,1200\n数据来源：Wind\n").encode("gbk"),
    "thousands": CLEAN.replace("1234.5", '"1,234.5"').replace("1200", '"1,200"'),
    "exponents and signs": CLEAN.replace("1200", "1.2E+03")
    .replace("9.5", "¥9.50")
    .replace("7.25", "７.２５"),
    **{f"blank as {x}": CLEAN.replace("1234.5,", f"1234.5,{x}") for x in ("NA", "--", "None", "nan", "#N/A")},
    "zeros dropped": CLEAN.replace("000001.SZ", "1").replace("600000.SH", "600000.0"),
    "kept as text": CLEAN.replace("000001.SZ", '="000001"').replace("600000.SH", "'600000"),
}
DAYS = COLUMNS["trade_date"]
OTHER_FORMS = {
    "prices.csv.gz": gzip.compress(CLEAN.encode()),
    "PRICES.TSV": CLEAN.replace(",", "\t"),
    "prices.xls": CLEAN.replace(",", "\t"),
    "export 3.csv": CLEAN,
    "prices.xlsx": workbook(
        Prices=[
            ["Title"],
            [],
            list(COLUMNS),
            [1, datetime(2024, 1, 2), 9.5, "1,200"],
            [],
            *ROWS[1:],
            [None, "合计", 1],
        ]
    ),
    "prices.parquet": COLUMNS,
    "integers.parquet": COLUMNS
    | {"security_id": [1, 1, 600000], "trade_date": [20240102, 20240131, 20240131]},
    "nan.parquet": COLUMNS | {"volume": [1200, float("nan"), 0]},
    "decimal.parquet": COLUMNS | {"close": [Decimal(str(close)) for close in COLUMNS["close"]]},
    "categories.parquet": COLUMNS | {"security_id": pa.array(COLUMNS["security_id"]).dictionary_encode()},
    "naive.parquet": COLUMNS | {"trade_date": [datetime(*day.timetuple()[:3], 15) for day in DAYS]},
    "zoned.parquet": COLUMNS
    | {"trade_date": [datetime(*day.timetuple()[:3], tzinfo=ZoneInfo("Asia/Shanghai")) for day in DAYS]},
}


def prices(raw):
    assert raw.issues == []
    return raw.rows("prices", ", ".join(COLUMNS))


@pytest.mark.parametrize("form", TEXT_FORMS)
def test_text_forms(inputs, form):
    assert prices(inputs.read({"prices.csv": TEXT_FORMS[form]})) == ROWS


@pytest.mark.parametrize("form", ["crlf", "cr", "titles", "quoted line ends", "utf-16", "gbk title"])
@pytest.mark.parametrize("size", [16, 37])
def test_a_block_may_end_anywhere(inputs, monkeypatch, form, size):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", size)
    assert prices(inputs.read({"prices.csv": TEXT_FORMS[form]})) == ROWS


@pytest.mark.parametrize("name", OTHER_FORMS)
def test_other_formats_and_names(inputs, name):
    assert prices(inputs.read({name: OTHER_FORMS[name]})) == ROWS


def test_a_table_may_be_a_tree_of_overlapping_files(inputs):
    files = {"Prices/2024/a.csv": HEADER + LINES[0] + LINES[1], "Prices/b.parquet": COLUMNS}
    assert prices(inputs.read(files | {"Prices/_SUCCESS": "", "Prices/.a.csv": "\0", "~$x.xlsx": ""})) == ROWS


def test_a_partition_folder_gives_its_column(inputs):
    files = {
        f"prices/trade_date={day}/{stock}.parquet": {
            "security_id": [stock],
            "close": [close],
            "volume": [volume],
        }
        for stock, day, close, volume in ROWS
    }
    assert prices(inputs.read(files)) == ROWS


def test_a_single_file_is_read_without_its_neighbours(inputs):
    files = {"prices.csv": CLEAN, "financials.csv": "broken"}
    assert prices(inputs.read(files, data=inputs.folder / "prices.csv")) == ROWS


def test_a_sheet_of_notes_is_reported_and_the_data_is_read(inputs):
    raw = inputs.read({"prices.xlsx": workbook(Notes=[["Made on Monday"]], Data=[list(COLUMNS), *ROWS])})
    assert raw.tables == {"prices.xlsx, sheet Data": "standard.prices"}
    assert raw.issues == ["unrecognized_file"]


@pytest.mark.parametrize("header", ["weight", "weight (%)"])
def test_a_cell_formatted_as_a_percentage(inputs, header):
    book = openpyxl.Workbook()
    book.active.append(["date", "code", header])
    book.active.append([20240131, 1, 0.125])
    book.active["C2"].number_format = "0.0%"
    book.save(inputs.folder / "Growth.xlsx")
    assert inputs.beside_prices({}).rows("holdings", "portfolio_id, weight") == [("Growth", 0.125)]


def test_rows_that_only_look_like_a_header_or_a_comment_are_kept(inputs):
    files = {
        "securities.csv": "security_id,\nA,\n \nB\n",
        "holdings.csv": "fund,date,code,weight\n# checked, twice\n#1,20240131,A,1\n",
    }
    raw = inputs.beside_prices(files)
    assert raw.column("securities", "security_id") == ["A", "B"]
    assert raw.column("holdings", "portfolio_id") == ["#1"]


def test_each_sheet_is_a_table(inputs):
    book = workbook(prices=[list(COLUMNS), *ROWS], industries=[["security_id", "industry"], [1, "银行"]])
    raw = inputs.read({"market.xlsx": book})
    assert prices(raw) == ROWS
    assert raw.rows("industries", "security_id, industry") == [("000001.SZ", "银行")]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("银行", "utf-8"),
        ("银行", "gbk"),
        ("煤炭", "gbk"),  # its bytes are valid UTF-8
        ("億𠀀", "gb18030"),  # a second byte that is |, and a four-byte character
        ("银行", "utf-16"),
        ("Société", "cp1252"),
        ("Société", "utf-8"),
    ],
)
def test_text_keeps_its_characters_when_they_first_come_late(inputs, name, encoding):
    lines = [f"S{number},Banks\n" for number in range(2000)]
    text = f"security_id,industry\n{''.join(lines)}600000,{name}\n"
    assert inputs.beside_prices({"industries.csv": text.encode(encoding)}).rows("industries")[0][-1] == name


def test_statements_in_accounting_style(inputs):
    text = 'security_id,period_end,fiscal_quarter,net_income_ytd\n600000,2023-12-31,Q4,"(1,234,567.5)"\n'
    raw = inputs.beside_prices({"financials.csv": text})
    assert raw.rows("financials", "fiscal_quarter, net_income_ytd") == [(4, -1234567.5)]
