"""The evaluation tables against alphalens-reloaded, statsmodels and what the demo market plants."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from alphalens import performance, utils

from factormart.demo import generate_market
from support.warehouse import query

HORIZONS = (1, 3, 6, 12)


@pytest.fixture(scope="module")
def prices(a_share_levels):
    """Month-end total-return prices."""
    return a_share_levels.groupby(a_share_levels.index.to_period("M")).tail(1)[:"2021-12-31"]


def forward_returns(prices, horizon):
    return (prices.shift(-horizon) / prices - 1).round(12)


@pytest.fixture(scope="module", params=["book_to_market", "active_return_12m"])
def studied(request, a_shares_db, prices):
    """The factor's name, and alphalens's table for it.

    alphalens counts periods in rows of a daily calendar, so each month is given to it as one day. Its
    outlier filter, which looks ahead, is off. Rounding keeps ties, such as 11 / 10 and 22 / 20, tied.
    """
    name = request.param
    values = query(a_shares_db, f"select month_end, security_id, {name} from alpha_factors where in_universe")
    days = pd.Series(pd.bdate_range("2000-01-03", periods=len(prices)), prices.index)
    values = values.assign(date=values.month_end.map(days)).dropna()
    factor = values.set_index(["date", "security_id"])[name].sort_index().round(12)

    def for_horizon(horizon):
        return utils.get_clean_factor_and_forward_returns(
            factor, prices.set_axis(days.to_numpy()), periods=[horizon], filter_zscore=None
        ).round({f"{horizon}D": 12})

    return name, {horizon: for_horizon(horizon) for horizon in HORIZONS}


@pytest.mark.parametrize("horizon", HORIZONS)
def test_rank_ic_equals_alphalens(a_shares_db, studied, horizon):
    name, tables = studied
    ours = query(
        a_shares_db, "from factor_ic where factor = ? and horizon_months = ? order by all", name, horizon
    )
    theirs = performance.factor_information_coefficient(tables[horizon]).iloc[:, 0].dropna()
    assert len(ours) > 80
    np.testing.assert_allclose(ours.rank_ic, theirs, atol=1e-9)
    pearson = tables[horizon].groupby("date").apply(lambda day: day.factor.corr(day[f"{horizon}D"]))
    np.testing.assert_allclose(ours.ic, pearson, atol=1e-9)


def test_quantile_returns_and_turnover_equal_alphalens(a_shares_db, studied):
    name, table = studied[0], studied[1][1]
    ours = query(
        a_shares_db, "from factor_quantile_returns where factor = ? order by quantile, month_end", name
    )
    means = performance.mean_return_by_quantile(table, by_date=True, demeaned=False)[0]["1D"]
    np.testing.assert_allclose(ours.mean_return, means, atol=1e-9)
    for quantile, rows in ours.groupby("quantile"):
        theirs = performance.quantile_turnover(table.factor_quantile, quantile).dropna()
        np.testing.assert_allclose(rows.turnover, [np.nan, *theirs], atol=1e-9)
    summary = query(a_shares_db, "from factor_summary where factor = ?", name).iloc[0]
    assert summary.top_minus_bottom == pytest.approx((means[5] - means[1]).mean())
    assert summary.rank_autocorrelation == pytest.approx(
        performance.factor_rank_autocorrelation(table).mean()
    )


def test_neutral_ic_equals_that_of_statsmodels_residuals(a_shares_db, prices):
    day = "2015-06-30"  # half the market was suspended within two weeks
    stocks = query(a_shares_db, "from exposures where in_universe and trade_date = ?", day).set_index(
        "security_id"
    )
    values = stocks.momentum
    reach = 5 * 1.4826 * (values - values.median()).abs().median()
    values = values.clip(values.median() - reach, values.median() + reach)
    values = values.clip(values.mean() - 3 * values.std(), values.mean() + 3 * values.std())
    design = pd.get_dummies(stocks.industry, dtype=float).join(stocks["size"])
    residuals = sm.WLS(values, design, np.sqrt(stocks.market_cap)).fit().resid.round(10)
    returns = forward_returns(prices, 3).loc[day, stocks.index]
    ours = query(
        a_shares_db, "from factor_ic where factor = 'momentum' and horizon_months = 3 and month_end = ?", day
    )
    assert ours.stock_count[0] == len(stocks)
    assert ours.neutral_ic[0] == pytest.approx(residuals.corr(returns))
    assert ours.neutral_rank_ic[0] == pytest.approx(residuals.corr(returns, method="spearman"))


def test_nothing_is_left_of_size_without_size(demo_db):
    ics = query(demo_db, "from factor_ic where factor in ('size', 'log_market_cap_cubed')")
    assert ics.rank_ic.notna().all()
    assert len(ics) > 0
    assert ics[["neutral_ic", "neutral_rank_ic"]].isna().all(axis=None)


@pytest.mark.parametrize("measure", ["ic", "rank_ic"])
@pytest.mark.parametrize("horizon", HORIZONS)
def test_t_statistics_equal_statsmodels_newey_west(demo_db, measure, horizon):
    ics = query(
        demo_db, "from factor_ic where factor = 'momentum' and horizon_months = ? order by all", horizon
    )[measure]
    fitted = sm.OLS(ics, np.ones(len(ics))).fit(
        cov_type="HAC", cov_kwds={"maxlags": horizon - 1, "use_correction": True}
    )
    summary = query(demo_db, "from factor_summary where factor = 'momentum'").iloc[0]
    suffix = f"_{horizon}m" if horizon > 1 else ""
    assert summary[f"mean_{measure}{suffix}"] == pytest.approx(ics.mean())
    assert summary[f"{measure}_t_stat{suffix}"] == pytest.approx(fitted.tvalues.iloc[0])
    if horizon == 1:
        assert summary[f"{measure}_ir"] == pytest.approx(ics.mean() / ics.std())


def test_the_planted_alpha_is_found_and_no_other(demo_db):
    planted = generate_market(stocks=20, days=30, seed=0).truth.alpha
    alphas = query(demo_db, "from factor_summary where kind = 'alpha'").set_index("factor")
    assert list(alphas.index[alphas.rank_ic_t_stat.abs() > 3.5]) == [planted]
    assert alphas.hit_rate[planted] > 0.8
    assert alphas.top_minus_bottom[planted] > 0.01
    assert alphas.coverage[planted] == pytest.approx(0.85, abs=0.03)
