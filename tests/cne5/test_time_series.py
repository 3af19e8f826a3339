import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st

from python_udfs.time_series.returns import cumulative_range, rolling_regression, rolling_stdev
from support.warehouse import query


def weighted_least_squares(stock, market, window, half_life):
    """statsmodels' slope and residual deviation on the last day."""
    weights = 0.5 ** (np.arange(len(stock))[::-1] / half_life)
    used = ~np.isnan(stock + market) & (np.arange(len(stock)) >= len(stock) - window)
    fit = sm.WLS(stock[used], sm.add_constant(market[used]), weights[used]).fit()
    return fit.params[1], np.sqrt(np.average(fit.resid**2, weights=weights[used]))


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(150, 9000), st.floats(0, 0.3), st.sampled_from([5, 21, 63]))
def test_regression_equals_statsmodels_on_up_to_35_years(seed, days, gaps, half_life):
    random = np.random.default_rng(seed)
    market = random.normal(0, 0.01, days)
    stock = 1.2 * market + random.normal(0.001, 0.02, days)
    stock[random.random(days) < gaps] = np.nan
    beta, hsigma = rolling_regression(stock, market, 252, half_life, 63)
    for end in (150, days):
        expected = weighted_least_squares(stock[:end], market[:end], 252, half_life)
        assert (beta[end - 1], hsigma[end - 1]) == pytest.approx(expected, rel=1e-9)


def test_regression_needs_enough_days_and_a_market_that_moves():
    market = np.array([0.01, -0.02, np.nan, 0.03, 0.01])
    beta, hsigma = rolling_regression(2 * market, market, 4, 2, 3)
    assert np.isnan(beta[:3]).all()
    assert beta[3:] == pytest.approx([2, 2])
    assert hsigma[3:] == pytest.approx([0, 0], abs=1e-8)
    assert np.isnan(rolling_regression(market, np.full(5, 0.013), 4, 2, 3)).all()


def test_a_half_life_far_shorter_than_the_history_loses_no_digits():
    market, noise = np.random.default_rng(0).normal(0, 0.01, (2, 4000))
    beta, hsigma = rolling_regression(market + noise, market, 252, 2, 63)
    assert (beta[-1], hsigma[-1]) == pytest.approx(weighted_least_squares(market + noise, market, 252, 2))


def test_stocks_end_to_end_do_not_see_each_other():
    market, stock = np.random.default_rng(0).normal(0, 0.01, (2, 50))
    for formula, series, terms in [
        (rolling_regression, (stock, market), (8, 3, 4)),
        (rolling_stdev, (stock,), (8, 3, 4)),
        (cumulative_range, (stock,), (3, 2, 2013)),
    ]:
        alone = [formula(*(values[days] for values in series), *terms) for days in (slice(20), slice(20, 50))]
        np.testing.assert_allclose(formula(*series, *terms, np.array([0, 20, 50])), np.hstack(alone))


def test_cumulative_range_by_hand():
    # On the last day Z is 0.1, -0.2 and 0.3; the day before, the window still holds the missing return.
    returns = np.array([np.nan, 0.2, 0.3, -0.1, -0.2, 0.05, 0.05])
    assert cumulative_range(returns, 3, 2, 2013)[-2:] == pytest.approx([np.nan, 0.5], nan_ok=True)
    assert cumulative_range(returns, 3, 2, 2012)[-1] == pytest.approx(np.log(1.3 / 0.8))
    assert np.isnan(cumulative_range(6 * returns, 3, 2, 2012)[-1])


def test_stored_beta_and_hsigma_equal_statsmodels_from_raw_prices(demo_db, demo_data):
    prices = query(demo_db, "select * from read_parquet(?)", str(demo_data / "prices.parquet"))
    market = query(demo_db, "select * from market_returns order by trade_date").set_index("trade_date")
    adjusted = prices.assign(value=prices.close * prices.adj_factor)
    closes = adjusted.pivot(index="trade_date", columns="security_id", values="value")
    excess = (closes / closes.shift() - 1).sub(market.risk_free_return, axis=0)
    sample = query(
        demo_db, "from (from descriptors where beta is not null order by all) using sample 60 (reservoir, 1)"
    )
    assert len(sample) == 60
    for row in sample.itertuples():
        market_excess = (market.market_return - market.risk_free_return)[: row.trade_date].to_numpy()
        expected = weighted_least_squares(
            excess[row.security_id][: row.trade_date].to_numpy(), market_excess, 252, 63
        )
        assert (row.beta, row.hsigma) == pytest.approx(expected, rel=1e-8)
