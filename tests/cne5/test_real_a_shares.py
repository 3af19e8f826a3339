"""596 real stocks against an independent implementation."""

import pytest

from support.warehouse import assert_matches_expected, build, query, shared


@pytest.fixture(scope="module")
def a_shares_2012_db(once):
    # The smallest memory limit also makes every large model run in several batches.
    arguments = ("--select", "+exposures")
    data = shared("a_shares")
    settings = {"methodology": 2012, "memory_limit": "1GB", "input_repairs": False}
    return once("a_shares_2012.duckdb", lambda path: build(data, path, *arguments, **settings))


@pytest.mark.parametrize("table", ["descriptors", "exposures"])
@pytest.mark.parametrize(("methodology", "fixture"), [(2013, "a_shares_db"), (2012, "a_shares_2012_db")])
def test_every_expected_row_value_and_null_is_matched(request, table, methodology, fixture):
    database = request.getfixturevalue(fixture)
    path = str(shared("a_shares_expected") / f"{table}_{methodology}.parquet")
    expected = query(database, "select * from read_parquet(?)", path)
    actual = query(
        database, f"select * from {table} where trade_date in (select trade_date from read_parquet(?))", path
    )
    assert_matches_expected(actual, expected, ["security_id", "trade_date"])


def test_no_forecast_is_made_up_and_coverage_names_the_input(a_shares_db):
    assert query(a_shares_db, "select count(coalesce(epfwd, egrlf, egrsf)) from descriptors").iloc[0, 0] == 0
    rows = query(
        a_shares_db, "select distinct share_by_count, missing_inputs from coverage where factor = 'EGRLF'"
    )
    assert rows.to_numpy().tolist() == [[0.0, "estimates.long_term.growth_mean"]]
