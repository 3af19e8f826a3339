"""What is parsed again, what is read in place, and when the fingerprint changes."""

import os
from datetime import date, datetime

import pytest

from factormart.ingest import in_place, parts
from factormart.ingest.layouts import LAYOUTS

PRICES = "security_id,trade_date,close\n600000.SH,2024-01-31,10\n"
INDUSTRIES = "security_id,industry\n600000.SH,Banks\n"
CLEAN = {"Security_ID": ["600000.SH", "A"], "trade_date": [datetime(2024, 1, 31, 15)] * 2, "close": [1, 2]}


@pytest.fixture
def parsed(monkeypatch):
    """The names of the files that were parsed."""
    labels = []
    rows = parts.Converter.rows
    monkeypatch.setattr(parts.Converter, "rows", lambda self: labels.append(self.source.label) or rows(self))
    monkeypatch.setattr(in_place, "SMALLEST_BYTES", 0)
    return labels


def test_every_declared_table_exists_with_its_types(inputs):
    raw = inputs.read({"prices.csv": PRICES})
    for layout, tables in LAYOUTS.items():
        for table in tables:
            relation = raw.connection.sql(f'from {layout}."{table.name}"')
            assert relation.columns == [column.name for column in table.columns]
            assert [str(kind) for kind in relation.types] == [
                column.kind.sql_type for column in table.columns
            ]
    assert raw.column("meta.given_columns", "column_name") == ["close", "security_id", "trade_date"]
    assert raw.rows("meta.inputs") == [("prices.csv", "standard", "prices", 1)]
    assert raw.rows("meta.dataset") == [(str(inputs.folder), False, raw.landing.fingerprint)]


def test_the_fingerprint_follows_content_and_not_times(inputs):
    path = inputs.folder / "prices.csv"
    first = inputs.read({"prices.csv": PRICES}).landing
    os.utime(path, (0, 0))
    assert inputs.read().landing.fingerprint == first.fingerprint

    inputs.write({"prices.csv": PRICES.replace(",10", ",11")})
    os.utime(path, (0, 0))
    changed = inputs.read()
    assert changed.column("prices", "close") == [11]

    marked = inputs.read({"SYNTHETIC.txt": "Synthetic data."}).landing
    assert marked.is_synthetic
    assert len({first.fingerprint, changed.landing.fingerprint, marked.fingerprint}) == 3


def test_only_a_changed_file_is_parsed_again_and_its_old_entry_goes(inputs, parsed):
    inputs.read({"prices.csv": PRICES, "industries.csv": INDUSTRIES})
    entries = len(list(inputs.cache.rglob("*")))
    raw = inputs.read({"industries.csv": INDUSTRIES.replace("Banks", "Coal")})
    assert parsed == ["prices.csv", "industries.csv", "industries.csv"]
    assert raw.column("industries", "industry") == ["Coal"]
    assert len(list(inputs.cache.rglob("*"))) == entries


@pytest.mark.parametrize("suffix", [".parquet", ".json"])
def test_a_half_written_entry_is_not_trusted(inputs, suffix):
    inputs.read({"prices.csv": PRICES})
    for path in inputs.cache.rglob(f"*{suffix}"):
        path.write_bytes(path.read_bytes()[:-9])
    (leftover := inputs.cache / "landed" / "killed.tmp").touch()
    assert inputs.read().column("prices", "close") == [10]
    assert not leftover.exists()


def test_a_refusal_leaves_the_last_landing_readable(inputs):
    raw = inputs.read({"prices.csv": PRICES})
    inputs.refusal({"prices.csv": PRICES + "600000.SH,2024-01-31,11\n"})
    assert raw.column("prices", "close") == [10]


def test_a_cache_inside_the_data_folder_is_not_input(inputs):
    inputs.cache = inputs.folder / "cache"
    assert inputs.read({"prices.csv": PRICES}).landing == inputs.read().landing


def test_wide_integers_are_read_in_place_if_they_fit(inputs, parsed):
    statement = {"security_id": ["A"], "period_end": [date(2023, 12, 31)], "fiscal_year": [2023]}
    assert inputs.beside_prices({"financials.parquet": statement}).column("financials", "fiscal_year") == [
        2023
    ]
    assert parsed == ["prices.csv"]
    assert "is too large" in inputs.refusal({"financials.parquet": statement | {"fiscal_year": [2**40]}})


def test_clean_parquet_is_read_in_place(inputs, parsed):
    raw = inputs.read({"prices.parquet": CLEAN})
    assert raw.rows("prices", "security_id, trade_date, close, volume")[0] == (
        "600000.SH",
        date(2024, 1, 31),
        1,
        None,
    )
    assert parsed == []


@pytest.mark.parametrize(
    ("change", "rows"),
    [
        ({"Security_ID": ["sh600000", "A "]}, [("600000.SH", 1), ("A", 2)]),
        ({"close": [1, float("nan")]}, [("600000.SH", 1), ("A", None)]),
        ({"trade_date": [date(2024, 1, 31), date(2999, 1, 1)]}, [("600000.SH", 1)]),
        ({"Security_ID": ["A", "A"], "close": [1, 1]}, [("A", 1)]),
        ({"filename": ["x", "y"], "file_row_number": [0, 0]}, [("600000.SH", 1), ("A", 2)]),
    ],
)
def test_the_fast_path_lets_nothing_unclean_through(inputs, parsed, change, rows):
    assert inputs.read({"prices.parquet": CLEAN | change}).rows("prices", "security_id, close") == rows


@pytest.mark.parametrize(
    "change", [{"close": [1, float("inf")]}, {"Security_ID": ["A", None]}, {"Security_ID": ["A", "A"]}]
)
def test_the_fast_path_refuses_as_the_other_does(inputs, parsed, change):
    assert "prices.parquet, row 2, column" in inputs.refusal({"prices.parquet": CLEAN | change})
