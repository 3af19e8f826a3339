"""The tests over days against alphalens-reloaded and statsmodels, for a signal on the real A-shares."""

import shutil

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from alphalens import performance, utils

from support.warehouse import build, query, shared

HORIZONS = (1, 5, 10, 20)
# Half the market was suspended in July 2015.
FIRST, LAST = "2015-05-04", "2015-09-30"


@pytest.fixture(scope="module")
def reversal(a_share_levels):
    """Minus the last week's return, on each day."""
    values = -(a_share_levels / a_share_levels.shift(5) - 1).round(12)
    return values[FIRST:LAST].stack().dropna().rename("reversal")


@pytest.fixture(scope="module")
def database(once, a_shares_db, reversal):
    def make(folder):
        data = shutil.copytree(shared("a_shares"), folder / "data")
        reversal.reset_index().to_parquet(data / "signals.parquet")
        marts = "+factor_decay", "factor_daily_ic", "factor_daily_quantile_returns"
        build(
            data,
            shutil.copy(a_shares_db, folder / "signal.duckdb"),
            "--select",
            *marts,
            input_repairs="false",
        )

    return once("a-shares-signal", make) / "signal.duckdb"


@pytest.fixture(scope="module")
def table(database, reversal, a_share_levels):
    """alphalens counts periods in rows of a calendar that it infers, so each trading day is given as a weekday."""
    universe = query(database, "select trade_date, security_id from exposures where in_universe")
    days = pd.Series(pd.bdate_range("2000-01-03", periods=len(a_share_levels)), a_share_levels.index)
    values = universe.merge(reversal.reset_index()).assign(date=lambda rows: rows.trade_date.map(days))
    return utils.get_clean_factor_and_forward_returns(
        values.set_index(["date", "security_id"]).reversal.sort_index(),
        a_share_levels.set_axis(days.to_numpy()),
        periods=HORIZONS,
        filter_zscore=None,
    ).round(12)


def ours(database, mart, horizon, order="formed_on"):
    return query(
        database, f"from {mart} where horizon_days = ? and formed_on <= ? order by {order}", horizon, LAST
    )


@pytest.mark.parametrize("horizon", HORIZONS)
def test_ic_and_autocorrelation_equal_alphalens(database, table, horizon):
    ics = ours(database, "factor_daily_ic", horizon)
    assert len(ics) > 100
    np.testing.assert_allclose(
        ics.rank_ic, performance.factor_information_coefficient(table)[f"{horizon}D"], atol=1e-9
    )
    pearson = table.groupby("date").apply(lambda day: day.factor.corr(day[f"{horizon}D"]))
    np.testing.assert_allclose(ics.ic, pearson, atol=1e-9)
    np.testing.assert_allclose(
        ics.rank_autocorrelation, performance.factor_rank_autocorrelation(table, horizon), atol=1e-9
    )


@pytest.mark.parametrize("horizon", HORIZONS)
def test_quantile_returns_and_turnover_equal_alphalens(database, table, horizon):
    quantiles = ours(database, "factor_daily_quantile_returns", horizon, "quantile, formed_on")
    means = performance.mean_return_by_quantile(table, by_date=True, demeaned=False)[0][f"{horizon}D"]
    np.testing.assert_allclose(quantiles.mean_return, means, atol=1e-9)
    for quantile, rows in quantiles.groupby("quantile"):
        theirs = performance.quantile_turnover(table.factor_quantile, quantile, horizon).dropna()
        np.testing.assert_allclose(rows.turnover, [np.nan] * horizon + list(theirs), atol=1e-9)


def test_decay_is_the_ic_with_one_later_day_and_its_t_statistic_is_newey_west(
    database, reversal, a_share_levels
):
    day = pd.Timestamp("2015-07-01")
    stocks = query(database, "from exposures where in_universe and trade_date = ?", day).security_id
    tenth_day = a_share_levels.pct_change().round(12).shift(-10).loc[day, stocks]
    ics = query(database, "from factor_daily_ic where horizon_days = 10 order by formed_on").set_index(
        "formed_on"
    )
    assert ics.last_day_rank_ic[day] == pytest.approx(reversal[day].corr(tenth_day, method="spearman"))
    fitted = sm.OLS(ics.rank_ic, np.ones(len(ics))).fit(
        cov_type="HAC", cov_kwds={"maxlags": 9, "use_correction": True}
    )
    decay = query(database, "from factor_decay where horizon_days = 10").iloc[0]
    assert decay.rank_ic_t_stat == pytest.approx(fitted.tvalues.iloc[0])
    assert decay.last_day_rank_ic == pytest.approx(ics.last_day_rank_ic.mean())


def test_an_honest_signal_in_a_crash_gets_no_warning(database):
    assert query(database, "from data_issues where table_name = 'signals'").empty
