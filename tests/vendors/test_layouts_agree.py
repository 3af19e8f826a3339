"""One synthetic market, written in each layout."""

import duckdb
import pandas as pd
import pytest

from factormart.demo import write_market
from factormart.ingest import read_inputs
from support import rewritten
from support.warehouse import assert_same_rows, query

MARTS = ("+exposures", "+descriptors")


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    def written(layout, file_format="parquet"):
        folder = tmp_path_factory.mktemp(layout)
        write_market(folder, stocks=40, days=700, layout=layout, file_format=file_format)
        return folder

    return written


@pytest.fixture(scope="module")
def standard(write, build_part):
    return build_part(write("standard"), *MARTS)


def test_the_market_has_what_vendors_write_differently(standard):
    counts = query(
        standard,
        """
        select
            (select count(*) from exposures where not is_trading),
            (select count(*) - count(distinct (security_id, period_end)) from main_staging.stg_financials),
            (select count(valid_to) from main_staging.stg_special_treatment),
            (select count(valid_to) from main_staging.stg_industries),
            (select count(delisted_on) from main_staging.stg_securities),
            (select count(*) from main_staging.stg_dividends where split_ratio > 1)
        """,
    )
    assert (counts.iloc[0] > 0).all(), counts.iloc[0]


@pytest.mark.parametrize(("layout", "file_format"), [("wind", "parquet"), ("tushare", "csv")])
def test_a_vendors_layout_gives_the_same_factors(standard, write, build_part, layout, file_format):
    database = build_part(write(layout, file_format), *MARTS)
    assert assert_same_rows(standard, database, "descriptors") > 20_000
    assert_same_rows(standard, database, "exposures")
    for table in ("index_prices", "index_weights", "securities", "special_treatment", "industries"):
        assert_same_rows(standard, database, f"main_staging.stg_{table}")
    assert query(database, "from main_intermediate.int_input_findings").empty


def test_winds_first_eighteen_tables_give_all_21_descriptors(standard, write, build_part):
    folder = write("wind")
    for name in ("AShareCashFlow", "AShareDividend", "AShareCalendar", "options", "holdings"):
        (folder / f"{name}.parquet").unlink()
    assert len(list(folder.glob("*.parquet"))) == 18
    database = build_part(folder, *MARTS)

    last_day = (
        "from descriptors join exposures using (security_id, trade_date) where trade_date = '2025-12-31'"
    )
    columns = "descriptors.* exclude (security_id, trade_date), nonlinear_size"
    ours, theirs = (
        query(db, f"select {columns} {last_day} order by security_id") for db in (database, standard)
    )
    assert len(ours.columns) >= 21
    assert (ours.notna().mean() > 0.6).all()
    assert list(ours["cetop"]) == pytest.approx(list(theirs["cetop"]), nan_ok=True)


def test_csmars_layout_gives_the_same_factors(standard, write, build_part):
    database = build_part(rewritten.as_csmar(write("standard")), *MARTS)
    assert assert_same_rows(standard, database, "descriptors", tolerance=1e-8) > 20_000
    assert_same_rows(standard, database, "exposures", tolerance=1e-6)
    assert query(database, "from main_intermediate.int_input_findings").empty


def landed(folder, cache, schema, table):
    with duckdb.connect() as connection:
        connection.execute("attach ':memory:' as factormart_raw; use factormart_raw")
        connection.execute(";".join(read_inputs(str(folder), cache).statements))
        assert connection.execute("from meta.findings").fetchall() == []
        return connection.execute(f"from {schema}.{table} order by all").df()


@pytest.mark.parametrize(
    ("rewrite", "tables"),
    [
        (rewritten.as_wide, ["prices", "index_prices", "index_weights"]),
        (rewritten.as_mapped, rewritten.MAPPED),
    ],
)
def test_wide_and_mapped_files_land_as_the_standard_tables(write, tmp_path, rewrite, tables):
    plain, other = write("standard"), rewrite(write("standard"))
    for table in tables:
        expected = landed(plain, tmp_path / "plain", "standard", table)
        assert len(expected) > 0
        found = landed(other, tmp_path / "other", "mapped", table)
        pd.testing.assert_frame_equal(found[expected.columns], expected, rtol=1e-12, obj=table)
