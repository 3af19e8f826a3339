"""One synthetic market, written in each layout."""

import pytest

from factormart.demo import write_market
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
