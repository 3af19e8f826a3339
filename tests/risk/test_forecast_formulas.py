"""The forecasts' formulas against plain loops and cases worked by hand."""

from dataclasses import replace

import duckdb
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from statsmodels.stats.sandwich_covariance import S_hac_simple

from benchmarks import risk_truth
from python_udfs.glue.risk_inputs import Parameters
from python_udfs.risk import specific_risk, style_checks, trial_portfolios
from python_udfs.risk.factor_covariance import (
    Estimator,
    Weighting,
    contained,
    eigenfactor_adjusted,
    forecasts,
    simulated_biases,
)

VOLATILITY, CORRELATION = Weighting(84, 5), Weighting(504, 2)


def history(seed=0, days=300, factors=5):
    random = np.random.default_rng(seed)
    return random.standard_t(5, (days, factors)) @ random.normal(0, 0.005, (factors, factors))


def estimator(returns, volatility=VOLATILITY, correlation=CORRELATION, kinds=None):
    return Estimator(returns, np.zeros(returns.shape[1]) if kinds is None else kinds, volatility, correlation)


def last_covariance(returns, *terms, **options):
    return estimator(returns, *terms, **options).covariance(len(returns) - 1, np.ones(returns.shape[1], bool))


def newey_west(returns, half_life, lags):
    weights = 0.5 ** (np.arange(len(returns))[::-1] / half_life)
    return S_hac_simple(returns * np.sqrt(weights)[:, None], nlags=lags) / weights.sum()


@pytest.mark.parametrize(("volatility", "correlation"), [((84, 5), (504, 2)), ((42, 0), (200, 0))])
def test_covariance_equals_statsmodels_newey_west(volatility, correlation):
    returns = history()
    scores = np.array(
        [
            row / np.sqrt(np.diag(newey_west(returns[: day + 1], volatility[0], 0)))
            for day, row in enumerate(returns)
        ]
    )
    moments = newey_west(scores, *correlation)
    scales = np.sqrt(np.diag(newey_west(returns, *volatility)) / np.diag(moments))
    actual = last_covariance(returns, Weighting(*volatility), Weighting(*correlation))
    np.testing.assert_allclose(actual, moments * np.outer(scales, scales), rtol=1e-10)


def test_a_new_factor_leans_on_its_kind():
    returns = np.tile([0.05, 0.01, 0.03, 0.02, np.nan], (100, 1))
    returns[:-21, 3] = np.nan
    covariance = last_covariance(returns, Weighting(84, 0), kinds=np.array([0, 1, 1, 1, 1]))
    # The established industries' mean variance is 5e-4, and 21 days are a third of a full history.
    assert np.diag(covariance) == pytest.approx([25e-4, 1e-4, 9e-4, 4e-4 / 3 + 10e-4 / 3, 5e-4])
    assert not covariance[4, :4].any()


def ragged(seed):
    """Factors that start late, stop early, never have a return or never move."""
    random, returns = np.random.default_rng(seed), history(seed, 150, 8)
    for column in range(1, 5):
        returns[slice(*sorted(random.integers(0, 170, 2))), column] = np.nan
    returns[:, 5:7], returns[:, 7] = np.nan, 0
    return returns, ~np.isnan(returns) | (random.random(8) < 0.7)


@settings(max_examples=6)
@given(st.integers(0, 10_000))
def test_forecasts_are_positive_semi_definite_and_ignore_later_days(seed):
    returns, in_model = ragged(seed)
    in_model[:62] = False
    every = forecasts(estimator(returns), in_model, np.ones(150, bool), adjust=True)
    assert (~np.isnan(every) == in_model[:, None] & in_model[..., None]).all()
    for day in range(62, 150):
        covariance = every[day][np.ix_(in_model[day], in_model[day])]
        assert np.linalg.eigvalsh(covariance).min() > -1e-18
        assert (np.diag(covariance)[np.flatnonzero(in_model[day]) != 7] > 1e-8).all()
    cut = 63 + seed % 87
    (alone,) = forecasts(estimator(returns[:cut]), in_model[:cut], np.arange(cut) == cut - 1, adjust=True)
    np.testing.assert_allclose(alone, every[cut - 1], rtol=1e-9, atol=1e-18)


def test_eigenfactor_adjustment_by_hand():
    # Eigenvalues 1 and 3, along (1, -1) and (1, 1), become 4 and 3.
    adjusted = eigenfactor_adjusted(np.array([[2.0, 1], [1, 2]]), np.array([2.0, 1]))
    np.testing.assert_allclose(adjusted, [[3.5, -0.5], [-0.5, 3.5]])


def test_eigenfactor_adjustment_removes_the_bias_of_the_least_risky_direction():
    random, truth, ratios = np.random.default_rng(0), np.diag(np.geomspace(1, 30, 20)), []
    for _ in range(12):
        sample = random.normal(size=(60, 20)) @ np.sqrt(truth)
        raw = sample.T @ sample / 60
        adjusted, direction = (
            eigenfactor_adjusted(raw, simulated_biases(raw, 60, 60)),
            np.linalg.eigh(raw)[1][:, 0],
        )
        ratios.append(
            [
                np.sqrt(direction @ truth @ direction / (direction @ each @ direction))
                for each in (raw, adjusted)
            ]
        )
    before, after = np.mean(ratios, axis=0)
    assert before > 1.35
    assert 0.9 < after < 1.15


def plain_own_history(returns, day):
    """Row `day` of a history whose first row is day number 1."""

    def year_to(end):
        year = returns[max(end - 251, 0) : end + 1]
        return year[~np.isnan(year)]

    squares = plain = weights = 0.0
    for row in range(max(day - 335, 0), day + 1):
        if not np.isnan(returns[row]):
            weights += 0.5 ** ((day - row) / 84)
            plain += 0.5 ** ((day - row) / 84) * returns[row] ** 2
            for lag in range(min(5, row) + 1):
                share = 2 * (1 - lag / 6) if lag else 1
                squares += (
                    share
                    * 0.5 ** ((day - row + lag / 2) / 84)
                    * returns[row]
                    * np.nan_to_num(returns[row - lag])
                )
    year = year_to(day)
    if len(year) < 21:
        return np.nan, 0, np.nan
    if len(year) <= 60:
        return np.sqrt(plain / weights), 0, squares / plain
    low, high = np.percentile(year_to(day - (day + 1) % 21), [25, 75])
    fatness = abs(year.std(ddof=1) / ((high - low) / 1.35) - 1)
    return (
        np.sqrt(plain / weights),
        min((len(year) - 60) / 120, 1) * min(1, np.exp(1 - fatness)),
        squares / plain,
    )


@pytest.mark.parametrize("wanted", [1, 130, 600])
def test_own_volatility_and_its_weight_equal_a_plain_loop(wanted):
    returns = history(days=600, factors=4)
    returns[:470, 0] = returns[300:420, 1] = returns[::3, 2] = np.nan
    returns[500, 3] = 0.6
    actual = specific_risk.own_histories(returns, 1, wanted, VOLATILITY)
    for day in range(599, 599 - wanted, -37):
        expected = np.array([plain_own_history(stock, day) for stock in returns.T]).T
        np.testing.assert_allclose(actual[:3, day - 600], expected, rtol=1e-9)
    assert 0 < actual[1, -1, 3] < 0.5, "one wild return lowers the weight"


def test_residuals_of_a_stock_alone_in_its_industry_are_no_history():
    volatility, weight, *_ = specific_risk.own_histories(history(factors=1) * 1e-15, 1, 1, VOLATILITY)
    assert np.isnan(volatility[0, 0])
    assert weight[0, 0] == 0


def test_a_stock_whose_risk_has_leapt_is_not_given_that_of_its_peers():
    returns = np.random.default_rng(0).normal(0, 0.01, (400, 100))
    returns[-40:, 0] *= 10
    returns[:, 1] = [np.nan] * 399 + [-0.3]
    own, weight, _, floor = specific_risk.own_histories(returns, 1, 1, VOLATILITY)[:, 0]
    blend = specific_risk.blended(own, weight, np.zeros(100, int), np.zeros((1, 100)), np.ones(100))
    assert blend[0] < 0.03
    assert floor[0] == pytest.approx(
        pd.Series(returns[-336:, 0] ** 2).ewm(halflife=84).mean().iloc[-1] ** 0.5
    )
    assert floor[0] > 0.045
    assert floor[1] == pytest.approx(0.3 / 60**0.5)
    assert not floor[2:].any()


def test_blend_equals_statsmodels():
    random = np.random.default_rng(0)
    own, cap = random.lognormal(-4, 0.3, 90), random.lognormal(22, 1, 90)
    styles, industry, weight = random.normal(size=(3, 90)), np.arange(90) % 4, np.ones(90)
    own[0], weight[:3], styles[2] = np.nan, [0, 0.25, 0.9], np.nan
    design = np.column_stack([np.eye(4)[industry], styles[:2].T])
    structural = 1.05 * np.exp(sm.WLS(np.log(own[3:]), design[3:], np.sqrt(cap[3:])).fit().predict(design))
    expected = [
        structural[0],
        0.25 * own[1] + 0.75 * structural[1],
        0.9 * own[2] + 0.1 * structural[2],
        *own[3:],
    ]
    assert specific_risk.blended(own, weight, industry, styles, cap) == pytest.approx(expected)


def test_with_too_few_histories_the_structural_risk_is_their_mean():
    own, weight = np.array([0.01, 0.04, np.nan]), np.array([1, 0.5, 0])
    risk = specific_risk.blended(own, weight, np.arange(3), np.array([[-1.0, 1, 50]]), np.ones(3))
    assert risk == pytest.approx([0.01, 0.02 + 0.0105, 0.021])


def test_shrinkage_by_hand():
    # The first decile's mean is 0.2, its distances -0.1 and 0.3, its spread the root of 0.05.
    risk = specific_risk.shrunk(np.array([0.1, 0.5, 0.7]), np.array([0, 0, 4]), np.array([3.0, 1, 9]), 0.1)
    assert risk == pytest.approx([0.1 + 0.1 * 0.01 / 0.2336068, 0.5 - 0.3 * 0.03 / 0.2536068, 0.7])


def test_size_deciles_hold_a_tenth_each():
    cap = np.random.default_rng(0).permutation(50) + 1.0
    assert list(specific_risk.deciles(cap)) == list((cap - 1) // 5)


def test_serial_correlation_is_pooled_over_stocks():
    ratios = np.array([[1.0, 2.5, np.nan], [np.nan] * 3])
    scales = specific_risk.serial_scale(ratios, np.array([[1, 0.5, 0], [0, 0, 0]]))
    assert scales == pytest.approx([1.5**0.5, 1])


@settings(max_examples=10)
@given(st.integers(30, 298), st.sampled_from([-1e6, -0.9, 9, 1e6]))
def test_a_wild_factor_return_counts_as_ten_deviations(day, wild):
    returns = np.random.default_rng(day).normal(0, 0.01, (300, 2))
    assert (contained(returns, VOLATILITY) == returns).all()
    expected = returns.copy()
    for each in (day, day + 1):
        returns[each, 0] = wild
        expected[each, 0] = np.sign(wild) * 10 * newey_west(expected[:each], 84, 0)[0, 0] ** 0.5
    np.testing.assert_allclose(contained(returns, VOLATILITY), expected)


def test_a_factor_that_never_moved_can_begin_to():
    returns = np.repeat([0, 0.01], 50)[:, None]
    assert (contained(returns, VOLATILITY)[70:] == 0.01).all()


def test_the_forecasts_are_near_the_known_risk_of_a_synthetic_market():
    biases = risk_truth.compare(risk_truth.Market(stocks=1000, days=630))
    for model in ("both", "with the floor"):
        assert biases[model].drop("least_risk").between(0.9, 1.1).all(), biases
    assert biases.loc["least_risk", "neither"] > biases.loc["least_risk", "both"] + 0.04
    assert biases.loc["styles", "neither"] > biases.loc["styles", "both"] + 0.04
    assert biases.loc["optimized_random", "one-day regime"] > biases.loc["optimized_random", "both"] + 0.01


def some_forecast():
    random = np.random.default_rng(0)
    seeds, exposures = random.integers(0, 2**63, 240).astype(np.uint64), random.normal(size=(240, 5))
    specific, caps = random.uniform(1e-4, 9e-4, 240), random.lognormal(size=240)
    exposures[:, 0], exposures[:, 2] = 1, 0
    return trial_portfolios.Forecast(
        exposures, np.cov(history().T), specific, ["style", "absent"], caps, seeds
    )


def test_daily_trial_portfolios():
    forecast = some_forecast()
    weights = np.vstack(list(trial_portfolios.daily_portfolios(forecast).values()))
    assert weights[:41].sum(axis=1) == pytest.approx([1] * 20 + [0] * 20 + [1])
    assert len(np.unique(weights, axis=0)) == 61
    dense = forecast.exposures @ forecast.covariance @ forecast.exposures.T + np.diag(forecast.specific)
    least = np.linalg.solve(dense, np.ones(240))
    assert weights[40] == pytest.approx(least / least.sum())
    assert forecast.variances(weights) == pytest.approx(np.diag(weights @ dense @ weights.T))
    backwards = replace(
        forecast, **{name: getattr(forecast, name)[::-1] for name in ("seeds", "exposures", "specific")}
    )
    reversed_order = np.vstack(list(trial_portfolios.daily_portfolios(backwards).values()))
    np.testing.assert_allclose(reversed_order[:, ::-1], weights, atol=1e-12)


def test_monthly_trial_portfolios():
    forecast = some_forecast()
    portfolios, market = trial_portfolios.monthly_portfolios(forecast), forecast.caps / forecast.caps.sum()
    held = portfolios["random_active"][1] + market
    assert np.isclose(held, 0.01).sum(axis=1).tolist() == [100] * 20
    names, (bottom, top) = portfolios["style_tenth"]
    order = forecast.exposures[:, 1].argsort()
    assert names == ["style_bottom", "style_top"]
    assert (bottom + market)[order[:24]] == pytest.approx(1 / 24)
    assert (top + market)[order[-24:]] == pytest.approx(1 / 24)


def test_variance_inflation_equals_statsmodels_and_names_the_duplicates():
    random = np.random.default_rng(0)
    styles, industries = random.normal(size=(400, 5)), np.eye(8)[np.arange(400) % 8]
    styles[:, 3] = styles[:, 0] - 0.6 * styles[:, 1] + 0.1 * styles[:, 3]
    styles[:, 4] = industries[:, 2] + 0.02 * styles[:, 4]
    exposures, weights = np.hstack([styles, industries]), random.lognormal(size=400)
    inflation, named = style_checks.overlaps(exposures, 5, weights)
    fits = [sm.WLS(styles[:, each], np.delete(exposures, each, axis=1), weights).fit() for each in range(5)]
    assert inflation == pytest.approx([1 / (1 - fit.rsquared) for fit in fits], rel=1e-3)
    assert named[3:] == [[0, 1], [7]]
    assert np.isnan(style_checks.overlaps(exposures[:60], 5, weights[:60])[0]).all()
    exposures[:, 2] = exposures[:, 4]
    inflation, named = style_checks.overlaps(exposures, 5, weights)
    assert (inflation[2] > 1e5, named[2]) == (True, [4])


@pytest.mark.parametrize(
    "rows", ["('short', 0, 5)", "('short', 9, -1)", "('short', null, 5)", "('long', 9, 5)"]
)
def test_parameters_that_cannot_be_used_are_refused(rows):
    seed = duckdb.sql(f"from (values {rows}) as seed(horizon, specific_half_life, specific_lags)")
    with pytest.raises(ValueError, match="needs one row for the horizon short"):
        Parameters(seed, {"risk_horizon": "short"})
