"""Signals as input: their names, how long they hold, the warning, the report, and updates."""

import shutil

import numpy as np
import pandas as pd
import pytest

from support.markets import read_market, trading_days, write_tables
from support.warehouse import assert_same_rows, build, factormart, query

ODD_NAME = "x'); drop table exposures; -- <b>"
FORWARD_MARTS = (
    "factor_ic",
    "factor_quantile_returns",
    "factor_summary",
    "factor_correlations",
    "factor_daily_ic",
    "factor_daily_quantile_returns",
    "factor_decay",
)
SELECT = ("--select", *(f"+{mart}" for mart in FORWARD_MARTS))
SATURDAY, LATER = pd.Timestamp("2024-03-30"), pd.Timestamp("2024-07-01")


def write_signals(folder, tables, until=None):
    """Two files: daily signals, and one that has two values for one stock."""
    prices = tables["prices"].sort_values(["trade_date", "security_id"])
    returns = prices.close / prices.prev_close - 1
    noise = np.random.default_rng(0).normal(size=(3, len(prices)))
    tomorrow = returns.groupby(prices.security_id).shift(-1)
    daily = prices[["security_id", "trade_date"]].assign(
        **{"反转": -returns, "leak": tomorrow + 0.05 * noise[0], "momentum": noise[1], ODD_NAME: noise[2]}
    )
    stock = prices.security_id.value_counts().sort_index().idxmax()
    sparse = pd.DataFrame(
        {
            "security_id": stock,
            "trade_date": [SATURDAY, LATER, LATER + pd.Timedelta(days=7)],
            "select": [1, 2, 3.0],
        }
    )
    until = until or prices.trade_date.max()
    write_tables(folder, tables | {"prices": prices[prices.trade_date <= until]})
    files = {
        name: rows[rows.trade_date <= until] for name, rows in {"daily": daily, "sparse": sparse}.items()
    }
    write_tables(folder / "signals", files)
    return folder


@pytest.fixture(scope="module")
def data(once, small_data):
    return once("signal-data", lambda path: write_signals(path, read_market(small_data)))


@pytest.fixture(scope="module")
def database(once, data):
    return once("signals.duckdb", lambda path: build(data, path, *SELECT, daily_factors="size"))


def test_each_signal_is_catalogued_under_a_safe_name_and_evaluated(database):
    names = {"反转", "leak", "signal_momentum", "x_drop_table_exposures_b_", "select"}
    summary = query(database, "from factor_summary where kind = 'signal'").set_index("factor")
    assert set(summary.index) == names
    assert (summary.month_count.drop("select") > 25).all()
    assert set(query(database, "from factor_decay").factor) == names - {"select"} | {"size"}
    renamed = query(database, "from data_issues where issue = 'signal_renamed'").detail
    assert len(renamed) == 2
    assert any(ODD_NAME in detail for detail in renamed)


def test_a_value_holds_from_its_close_until_the_next_or_until_it_is_stale(database):
    values = query(database, "from signal_values where factor = 'select'").set_index("trade_date").value
    days = pd.DatetimeIndex(query(database, "from market_returns order by trade_date").trade_date)
    given = pd.Series([1.0, 2.0, 3.0], [SATURDAY, LATER, LATER + pd.Timedelta(days=7)])
    expected = given.reindex(days, method="ffill", tolerance=pd.Timedelta(days=45)).dropna()
    assert values.sort_index().to_dict() == expected.to_dict()
    assert expected.index[0] == pd.Timestamp("2024-04-01")
    assert expected[expected == 1].index[-1] == SATURDAY + pd.Timedelta(days=45)


def test_only_the_signal_that_knows_tomorrow_gets_the_warning(database):
    (warning,) = query(database, "from data_issues where issue = 'signal_may_look_ahead'").detail
    assert warning.startswith("leak may look ahead")
    decay = (
        query(database, "from factor_decay where factor = 'leak'").set_index("horizon_days").last_day_rank_ic
    )
    assert 0.2 < decay[1] < 0.5
    assert decay.drop(1).abs().max() < 0.03


def test_correlations_are_those_of_the_ranks(database):
    day = "2025-06-30"
    values = query(
        database,
        """
        select value as 反转, size, return_on_equity, earnings_surprise
        from exposures
        join alpha_factors on alpha_factors.security_id = exposures.security_id and month_end = trade_date
        left join (from signal_values where factor = '反转') as signals
            on signals.security_id = exposures.security_id and signals.trade_date = month_end
        where exposures.in_universe and month_end = ?
        """,
        day,
    )
    ours = query(database, "from factor_correlations where month_end = ?", day)
    ours = ours.pivot(index="factor", columns="other_factor", values="rank_correlation")
    assert values.isna().any(axis=None)
    expected = values.round(12).rank().corr().mask(np.eye(4, dtype=bool))
    np.testing.assert_allclose(ours.loc[values.columns, values.columns], expected, atol=1e-9)


def test_the_report_shows_signals_their_warning_and_the_tests_over_days(database, tmp_path):
    result = factormart("report", "--db", database, "--out", tmp_path / "report.html", "--lang", "en")
    assert result.returncode == 0, result.stderr
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for text in ("反转", "leak may look ahead", "Over the next days", "Decay", "Which factors are alike?"):
        assert text in page
    assert ODD_NAME not in page


def test_nothing_looks_ahead_and_updates_equal_a_rebuild(small_data, data, database, tmp_path):
    tables, updated = read_market(small_data), tmp_path / "updated.duckdb"
    days = trading_days(tables)
    for day in (days[-30], days[-29]):
        build(write_signals(tmp_path / "data", tables, day), updated, *SELECT, daily_factors="size")
        assert assert_same_rows(updated, database, "signal_values", f"trade_date <= '{day.date()}'") > 0
    build(write_signals(tmp_path / "data", tables), updated, *SELECT, daily_factors="size")
    for mart in ("signal_values", *FORWARD_MARTS):
        assert assert_same_rows(updated, database, mart) > 0


def test_two_signals_of_one_name_are_refused(data, database, tmp_path):
    folder, copy = shutil.copytree(data, tmp_path / "data"), shutil.copy(database, tmp_path / "copy.duckdb")
    sparse = pd.read_parquet(folder / "signals" / "sparse.parquet")
    sparse.rename(columns={"select": "signal momentum"}).to_parquet(folder / "signals" / "sparse.parquet")
    result = factormart("build", "--data", folder, "--db", copy, "--select", "+int_signal_names")
    assert result.returncode != 0
    assert '"momentum" and "signal momentum" would both be named signal_momentum' in result.stderr
