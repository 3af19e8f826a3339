"""What was written against the release, and what was stored with it, keeps working."""

import json
import re
import shutil
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from factormart.risk_model import load_risk_model
from support.warehouse import assert_same_rows, build, factormart, query, run

INTERFACE = Path(__file__).with_name("interface.py")
STOCK_DAY, FACTOR_DAY, PORTFOLIO_DAY = (
    "security_id, trade_date",
    "factor, trade_date",
    "portfolio_id, trade_date",
)
GRAINS = {
    "alpha_factors": "security_id, month_end",
    "alpha_factors_long": "security_id, month_end, factor",
    "bias_statistics": "subject_type, subject, period",
    "build_info": "build_id",
    "coverage": FACTOR_DAY,
    "descriptors": STOCK_DAY,
    "descriptors_long": f"{STOCK_DAY}, factor",
    "exposures": STOCK_DAY,
    "exposures_long": f"{STOCK_DAY}, factor",
    "factor_catalog": "factor",
    "factor_covariance": "trade_date, factor_1, factor_2",
    "factor_diagnostics": "factor, period",
    "factor_ic": "month_end, factor, horizon_months",
    "factor_quantile_returns": "month_end, factor, quantile",
    "factor_returns": FACTOR_DAY,
    "factor_summary": "factor",
    "latest_exposures": "security_id",
    "market_returns": "trade_date",
    "portfolio_attribution": f"{PORTFOLIO_DAY}, factor",
    "portfolio_exposures": f"{PORTFOLIO_DAY}, factor",
    "portfolio_holdings": f"{PORTFOLIO_DAY}, security_id",
    "portfolio_risk": PORTFOLIO_DAY,
    "portfolio_risk_contributions": f"{PORTFOLIO_DAY}, factor",
    "regression_stats": "trade_date",
    "specific_returns": STOCK_DAY,
    "specific_risk": STOCK_DAY,
}
COLUMNS = (
    "select table_name, column_name, data_type from information_schema.columns where table_schema = 'main'"
)
LOADED = """
import sys, pickle
from factormart.risk_model import load_risk_model
model = load_risk_model(sys.argv[1])
with open(sys.argv[2], "wb") as file:
    pickle.dump(vars(model), file)
"""

pytestmark = pytest.mark.long


@pytest.fixture(scope="session")
def updated(once, release):
    """The release's database after today's code has added three days to it."""

    def update(path):
        shutil.copy(release.database, path)
        build(release.whole_market, path)

    return once("release-updated.duckdb", update)


def rows(database, sql):
    return set(query(database, sql).itertuples(index=False, name=None))


def test_flags_settings_input_columns_macros_and_functions_remain(release):
    old = json.loads(release.python(INTERFACE))
    printed = run("interface", cwd=INTERFACE.parent)
    assert printed.returncode == 0, printed.stderr
    new = json.loads(printed.stdout)
    for kind in "flags", "settings", "choices", "input_columns":
        assert len(old[kind]) > 10
        assert set(old[kind]) - set(new[kind]) == set(), kind
    assert {"ttm", "clip", "standardize", "neutralize", "load_risk_model"} <= set(old["signatures"])
    for name, parameters in old["signatures"].items():
        today = new["signatures"][name]
        assert today[: len(parameters)] == parameters, name
        assert all(default for _, default in today[len(parameters) :]), f"{name} requires a new parameter"


def test_its_database_is_reported_on(release, tmp_path):
    old, new = tmp_path / "old.html", tmp_path / "new.html"
    release.python("-m", "factormart", "report", "--db", release.database, "--out", old)
    result = factormart("report", "--db", release.database, "--out", new)
    assert result.returncode == 0, result.stderr
    headings = [set(re.findall(r"<h2[^>]*>([^<]+)", page.read_text("utf-8"))) for page in (old, new)]
    assert len(headings[0]) > 3
    assert headings[0] <= headings[1]


def test_its_risk_model_loads_the_same(release, tmp_path):
    release.python("-c", LOADED, release.database, tmp_path / "model.pickle")
    old, new = pd.read_pickle(tmp_path / "model.pickle"), load_risk_model(release.database)
    assert new.trade_date == old["trade_date"]
    pd.testing.assert_frame_equal(new.exposures, old["exposures"])
    pd.testing.assert_frame_equal(new.factor_covariance, old["factor_covariance"])
    pd.testing.assert_series_equal(new.specific_risk, old["specific_risk"])


def test_its_database_and_then_the_update_are_published_over_its_folder(release, updated, tmp_path):
    folder = shutil.copytree(release.published, tmp_path / "published")
    marts = [mart for mart in GRAINS if any((folder / mart).rglob("*.parquet"))]
    assert len(marts) > 15
    for database in release.database, updated:
        result = factormart("publish", "--db", database, "--to", folder)
        assert result.returncode == 0, result.stderr
        for mart in marts:
            published = duckdb.read_parquet(str(folder / mart / "**" / "*.parquet"), hive_partitioning=False)
            stored = query(database, f"select * from {mart}")
            assert (published.columns, len(published)) == (list(stored), len(stored)), mart


def test_an_update_keeps_every_table_column_and_type(release, updated):
    assert rows(release.database, COLUMNS) - rows(updated, COLUMNS) == set()
    tables = set(query(release.database, COLUMNS).table_name)
    assert tables == {*GRAINS, "data_issues", "my_notes", "my_large_stocks"}


@pytest.mark.parametrize("mart", GRAINS)
def test_an_update_keeps_the_grain_and_the_rows(release, updated, mart):
    key = GRAINS[mart]
    for database in release.database, updated:
        assert rows(database, f"select {key} from {mart} group by all having count(*) > 1") == set()
    # The running month and the latest day move on with an update.
    month_ago = "(select date_trunc('month', max(trade_date)) - interval 1 month from market_returns)"
    settled = next((f"{day} < {month_ago}" for day in ("trade_date", "month_end") if day in key), "true")
    with duckdb.connect() as connection:
        for name, database in ("released", release.database), ("updated", updated):
            connection.execute(f"attach '{database}' as {name} (read_only)")
        connection.execute("use released")
        lost = f"select {key} from {mart} where {settled} except select {key} from updated.{mart}"
        assert connection.sql(lost).fetchall() == []


@pytest.mark.parametrize("mart", ["descriptors", "exposures", "market_returns", "factor_returns"])
def test_an_update_adds_days_and_keeps_the_values(release, updated, mart):
    [(last_day,)] = rows(release.database, "select max(trade_date)::varchar from market_returns")
    columns = ", ".join(query(release.database, f"select * from {mart} limit 0"))
    as_released = f"(select {columns} from {mart})"
    assert assert_same_rows(release.database, updated, as_released, f"trade_date <= '{last_day}'", 1e-6) > 200
    assert len(rows(updated, f"select trade_date from {mart} where trade_date > '{last_day}'")) == 3


def test_an_update_keeps_the_analysts_work(release, updated):
    assert assert_same_rows(release.database, updated, "my_notes", tolerance=0) > 20
    assert assert_same_rows(release.database, updated, "research.my_returns", tolerance=0) > 200
    assert rows(updated, "select comment from duckdb_tables() where table_name = 'my_notes'") == {
        ("Kept by hand",)
    }
    last_days = "select max(trade_date) from my_large_stocks union all select max(trade_date) from exposures"
    assert len(rows(updated, last_days)) == 1
