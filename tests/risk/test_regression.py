"""The daily regression against statsmodels, an independent implementation and a planted truth."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.stats.outliers_influence import variance_inflation_factor

from factormart.demo import generate_market
from python_udfs.cross_sections.regression import regress as regress_days
from support.names import STYLES
from support.warehouse import assert_matches_expected, query, shared


def regress(returns, industry, styles, cap, min_count):
    """One day's results, for the factors that are in it. None if it has none."""
    days = regress_days(returns, industry, styles, cap, min_count)
    has = ~np.isnan(days.factor_returns[0])
    industries = industry.max() + 1
    fit = SimpleNamespace(
        **{name: getattr(days, name)[0, has] for name in ("factor_returns", "t_stats", "variance_inflation")},
        **{name: getattr(days, name)[0] for name in ("r_squared", "adjusted_r_squared", "stock_count")},
        specific_returns=days.specific_returns,
        industries=np.flatnonzero(has[1 : 1 + industries]),
        styles=np.flatnonzero(has[1 + industries :]),
    )
    assert has.any() or np.isnan(days.specific_returns).all()
    return fit if has.any() else None


def cross_section(seed=0, stocks=80, industries=5, styles=3):
    random = np.random.default_rng(seed)
    industry = np.concatenate([np.arange(industries), random.integers(0, industries, stocks - industries)])
    cap = random.lognormal(22, 1.5, stocks)
    return random.normal(0, 0.02, stocks), industry, random.normal(size=(styles, stocks)), cap


def by_statsmodels(returns, industry, styles, cap):
    """Substitutes the constraint for the last industry. Returns the fit and its test of every factor."""
    dummies = pd.get_dummies(industry).to_numpy(float)
    design = np.column_stack([np.ones(len(cap)), dummies, styles.T])
    caps, last = cap @ dummies, dummies.shape[1]
    restriction = np.delete(np.eye(design.shape[1]), last, axis=1)
    restriction[last, 1:last] = -caps[:-1] / caps[-1]
    fit = sm.WLS(returns, design @ restriction, weights=np.sqrt(cap), hasconst=False).fit()
    return fit, fit.t_test(restriction)


@given(st.integers(0, 10_000), st.integers(25, 90), st.integers(2, 12), st.integers(0, 10))
def test_every_figure_equals_statsmodels(seed, stocks, industries, styles):
    day = cross_section(seed, stocks, industries, styles)
    ours, (fit, factors) = regress(*day, 10), by_statsmodels(*day)
    np.testing.assert_allclose(ours.factor_returns, factors.effect, rtol=1e-7, atol=1e-12)
    np.testing.assert_allclose(ours.t_stats, factors.tvalue, rtol=1e-7, atol=1e-10)
    np.testing.assert_allclose(ours.specific_returns, fit.resid, atol=1e-11)
    assert (ours.r_squared, ours.adjusted_r_squared) == pytest.approx((fit.rsquared, fit.rsquared_adj))


def test_days_end_to_end_give_what_each_gives_alone():
    days = [cross_section(seed, stocks) for seed, stocks in enumerate([80, 7, 45])]
    days[2][2][1] = np.nan
    together = regress_days(*map(np.hstack, zip(*days, strict=True)), 10, np.array([0, 80, 87, 132]))
    alone = [regress_days(*day, 10) for day in days]
    for name in ("factor_returns", "t_stats", "variance_inflation", "specific_returns"):
        np.testing.assert_allclose(
            getattr(together, name), np.concatenate([getattr(day, name) for day in alone])
        )


def test_variance_inflation_equals_statsmodels():
    returns, industry, styles, _ = cross_section()
    styles[1] += styles[0] + industry
    design = np.column_stack([styles.T, np.ones(80), np.eye(5)[industry][:, 1:]])
    expected = [variance_inflation_factor(design, style) for style in range(3)]
    assert regress(returns, industry, styles, np.ones(80), 10).variance_inflation[-3:] == pytest.approx(
        expected
    )


def test_a_stock_alone_in_its_industry_moves_no_style():
    returns, industry, styles, cap = cross_section()
    industry[-1], returns[-1] = 5, 5.0
    fit, without = (
        regress(returns, industry, styles, cap, 10),
        regress(returns[:-1], industry[:-1], styles[:, :-1], cap[:-1], 10),
    )
    assert fit.factor_returns[-3:] == pytest.approx(without.factor_returns[-3:])
    assert fit.specific_returns[-1] == pytest.approx(0, abs=1e-13)


def test_an_industry_outside_the_universe_has_no_return_but_its_stocks_have_specific_ones():
    returns, industry, styles, cap = cross_section()
    outside = industry == 2
    fit = regress(returns, industry, styles, np.where(outside, np.nan, cap), 10)
    assert list(fit.industries) == [0, 1, 3, 4]
    explained = fit.factor_returns[0] + fit.factor_returns[-3:] @ styles
    assert fit.specific_returns[outside] == pytest.approx((returns - explained)[outside])


@pytest.mark.parametrize("flaw", ["no data", "constant", "an industry in disguise", "a copy"])
def test_a_style_that_adds_nothing_is_left_out(flaw):
    returns, industry, styles, cap = cross_section()
    expected = regress(returns, industry, styles[[0, 2]], cap, 10)
    styles[1] = {
        "no data": np.nan,
        "constant": 0.3,
        "an industry in disguise": industry,
        "a copy": 2 * styles[0],
    }[flaw]
    fit = regress(returns, industry, styles, cap, 10)
    assert list(fit.styles) == [0, 2]
    assert fit.t_stats == pytest.approx(expected.t_stats)


def test_the_only_industry_has_no_return_and_no_t_statistic():
    fit = regress(*cross_section(industries=1), 10)
    assert fit.factor_returns[1] == 0
    assert np.isnan(fit.t_stats[1])


def test_too_few_stocks_give_no_regression():
    assert regress(*cross_section(stocks=9, industries=2), 10) is None
    assert regress(*cross_section(stocks=12, industries=9), 10) is None
    assert regress(*cross_section(stocks=13, industries=9), 10).stock_count == 13


def test_real_factor_returns_match_the_independent_implementation(a_shares_db):
    expected = pd.read_parquet(shared("a_shares_expected") / "factor_returns_2013.parquet")
    expected["trade_date"] = pd.to_datetime(expected["trade_date"])
    actual = query(a_shares_db, "select * from factor_returns where year(trade_date) = 2019")
    assert_matches_expected(actual, expected, ["trade_date", "factor"])


@pytest.mark.parametrize(("before", "day"), [("2019-06-03", "2019-06-04"), ("2015-07-07", "2015-07-08")])
def test_stored_results_equal_statsmodels_also_with_half_the_market_suspended(a_shares_db, before, day):
    stocks = query(
        a_shares_db,
        """select exposures.*, one_day_return - risk_free_return as excess, specific_return
        from exposures
        join main_intermediate.int_stock_days as today using (security_id)
        join market_returns as market on market.trade_date = today.trade_date
        left join specific_returns as s on s.security_id = today.security_id and s.trade_date = today.trade_date
        where exposures.trade_date = ? and today.trade_date = ? and one_day_return is not null""",
        before,
        day,
    )
    assert stocks["specific_return"].notna().all()
    assert not stocks["in_universe"].all()
    used = stocks[stocks["in_universe"]]
    fit, factors = by_statsmodels(
        *(used[name].to_numpy().T for name in ("excess", "industry", list(STYLES), "market_cap"))
    )
    names = ["country", *sorted(set(used["industry"])), *STYLES]
    stored = query(a_shares_db, "select * from factor_returns where trade_date = ?", day).set_index("factor")
    assert sorted(stored.index) == sorted(names)
    np.testing.assert_allclose(stored.loc[names, "t_stat"], factors.tvalue, rtol=1e-7)
    np.testing.assert_allclose(used["specific_return"], fit.resid, atol=1e-11)
    statistics = query(
        a_shares_db, "select * exclude (trade_date) from regression_stats where trade_date = ?", day
    )
    assert list(statistics.iloc[0]) == pytest.approx([fit.rsquared, fit.rsquared_adj, len(used)])


def test_planted_factor_returns_are_recovered(demo_db):
    planted = generate_market().truth.factor_returns.to_pandas(date_as_object=False)
    both = planted.merge(
        query(demo_db, "select * from factor_returns"), on=["trade_date", "factor", "factor_type"]
    )
    correlation = both.groupby("factor")["factor_return_x"].corr(both["factor_return_y"])
    assert correlation["country"] > 0.98
    assert correlation[["size", "book_to_price", "momentum", "beta"]].min() > 0.75
    assert correlation[both.loc[both["factor_type"] == "industry", "factor"].unique()].median() > 0.6
