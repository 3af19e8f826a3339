"""Ranks, quantiles and implied volatility on arrays."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from python_udfs.alphas.options import implied_volatility
from python_udfs.alphas.ranking import Ranking, turnover

TIED_VALUES = st.lists(st.integers(-6, 6), min_size=2, max_size=40).map(
    lambda values: np.array(values, float)
)


def solve(*terms):
    return implied_volatility(*(np.array([term]) for term in terms))[0]


@given(TIED_VALUES)
def test_ranks_equal_scipy_also_among_some(values):
    ranking, some = Ranking.of(values), np.arange(0, len(values), 2)
    np.testing.assert_array_equal(ranking.ranks(), stats.rankdata(values))
    np.testing.assert_array_equal(ranking.ranks(among=some), stats.rankdata(values[some]))


@given(TIED_VALUES)
def test_quantiles_are_cut_where_pandas_cuts_and_ties_share_one(values):
    cuts = pd.Series(values).quantile([0.2, 0.4, 0.6, 0.8]).round(9)
    np.testing.assert_array_equal(Ranking.of(values).quantiles(), 1 + np.searchsorted(cuts, values))


def test_rounding_error_breaks_no_tie():
    assert list(Ranking.of(np.array([0.1 + 0.2, 0.3, 0.3000001])).ranks()) == [1.5, 1.5, 3]


def test_turnover_counts_newcomers():
    shares = turnover(np.array([1, 1, 2, 2, 3, 0]), np.array([1, 0, 2, 2, 1, 4]))
    np.testing.assert_array_equal(shares, [0.5, 0, np.nan, np.nan, np.nan])


@given(st.booleans(), st.floats(0.02, 4), st.floats(-3, 3), st.floats(1 / 365, 2), st.floats(-0.02, 0.1))
def test_implied_volatility_inverts_black_scholes(is_call, volatility, d1, years, rate):
    spread, sign = volatility * np.sqrt(years), 1 if is_call else -1
    present_strike = 50 * np.exp(spread * (spread / 2 - d1))
    price = sign * (50 * stats.norm.cdf(sign * d1) - present_strike * stats.norm.cdf(sign * (d1 - spread)))
    strike = present_strike * np.exp(rate * years)
    assert solve(is_call, price, 50.0, strike, years, rate) == pytest.approx(volatility, rel=1e-5)


@pytest.mark.parametrize(
    ("is_call", "price", "strike"),
    [
        (True, 0.0, 25),
        (True, -1.0, 25),
        (True, 5.5, 15),
        (True, 20.0, 15),
        (False, 3.5, 25),
        (False, 24.0, 25),
    ],
)
def test_a_price_outside_the_bounds_has_no_volatility(is_call, price, strike):
    # A year at 5% discounts 15 to 14.27 and 25 to 23.78.
    assert np.isnan(solve(is_call, price, 20.0, strike, 1.0, 0.05))
