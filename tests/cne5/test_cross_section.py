import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from python_udfs.kernels import median
from scipy.stats import median_abs_deviation

from python_udfs.cross_sections.steps import clip, fit, standardize
from python_udfs.cross_sections.styles import DESCRIPTORS, STYLES, Recipe, style_exposures

EVERYONE = np.ones(12, dtype=bool)
WEIGHTS = {"size": {"lncap": 1}, "beta": {"beta": 1}, "residual_volatility": {"dastd": 0.74, "cmra": 0.16}}


def cross_section(seed, stocks):
    random = np.random.default_rng(seed)
    values = random.standard_t(2, stocks)
    values[random.random(stocks) < 0.1] = np.nan
    return values, random.random(stocks) < 0.9, np.exp(random.normal(22, 1, stocks)), random


@given(st.integers(0, 10**6), st.integers(15, 400), st.sampled_from([0, 1, 8]))
def test_clip_equals_the_two_steps_written_out(seed, stocks, decimals):
    values, universe, _, _ = cross_section(seed, stocks)
    values = pd.Series(values.round(decimals))
    median, reach = values[universe].median(), 5 * 1.4826 * median_abs_deviation(values[universe].dropna())
    first = values.clip(median - reach, median + reach) if reach else values
    mean, stdev = first[universe].mean(), first[universe].std()
    expected = first.clip(mean - 3 * stdev, mean + 3 * stdev)
    np.testing.assert_allclose(clip(values.to_numpy(), universe, 5, 3), expected, atol=1e-12)


@given(st.lists(st.sampled_from([-np.inf, -1.0, 0.0, 0.5]) | st.floats(-9, 9), min_size=1, max_size=60))
def test_the_compiled_median_equals_numpys_with_any_ties(values):
    assert median(np.array(values)) == np.median(values)


def test_standardize_by_hand_and_applied_outside_the_universe():
    values, cap = np.array([1.0, 2.0, 3.0, 10.0, np.nan]), np.array([2.0, 1.0, 1.0, 99.0, 99.0])
    scores = standardize(values, np.array([True, True, True, False, True]), cap, 3)
    assert scores == pytest.approx([-0.75, 0.25, 1.25, 8.25, np.nan], nan_ok=True)


def test_too_few_values_or_no_spread_give_none():
    assert np.isnan(standardize(np.arange(12.0), EVERYONE, np.ones(12), 13)).all()
    assert np.isnan(standardize(np.full(12, 0.1), EVERYONE, np.arange(1.0, 13), 10)).all()


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_fit_on_groups_equals_statsmodels_with_dummies(seed):
    values, universe, cap, random = cross_section(seed, 120)
    size, groups = random.normal(size=120), np.arange(120) % 5
    universe &= groups != 4
    used = universe & ~np.isnan(values)
    design, weights = np.column_stack([size, np.eye(5)[groups, :4]]), np.sqrt(cap[used])
    model = sm.WLS(values[used], design[used], weights).fit()
    means = [np.average(column[used], weights=weights) for column in (values, size)]
    expected = np.where(groups == 4, means[0] + model.params[0] * (size - means[1]), model.predict(design))
    np.testing.assert_allclose(fit(values, size[None], universe, cap, groups), expected, atol=1e-9)


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(1, 60), st.integers(1, 60), st.sampled_from([2012, 2013]))
def test_styles_are_standardized_or_absent_and_ignore_row_order(seed, stocks, industries, methodology):
    _, universe, cap, random = cross_section(seed, stocks)
    descriptors = {name: cross_section(seed + 1 + i, stocks)[0] for i, name in enumerate(DESCRIPTORS)}
    descriptors["lncap"] = np.log(cap)
    industry, recipe = random.integers(industries, size=stocks), Recipe(WEIGHTS, methodology, 5, 3, 10)
    styles, filled = style_exposures(descriptors, cap, universe, industry, recipe)
    reverse = {name: values[::-1] for name, values in descriptors.items()}
    reversed_styles, _ = style_exposures(reverse, cap[::-1], universe[::-1], industry[::-1], recipe)
    for style in STYLES:
        values = styles[style]
        np.testing.assert_allclose(values, reversed_styles[style][::-1], atol=1e-8)
        if not np.isnan(values).all():
            assert np.average(values[universe], weights=cap[universe]) == pytest.approx(0, abs=1e-9)
            assert values[universe].std(ddof=1) == pytest.approx(1)
    assert np.isnan(styles["growth"]).all()
    assert not filled["growth"].any()
    if not np.isnan(styles["beta"]).all():
        assert (filled["beta"] == np.isnan(descriptors["beta"])).all()


def test_a_style_that_another_explains_in_full_is_absent_and_not_noise():
    beta, cap = np.arange(12.0), np.arange(1.0, 13)
    descriptors = dict.fromkeys(DESCRIPTORS, beta) | {"dastd": 3 * beta, "cmra": beta, "lncap": np.log(cap)}
    styles, _ = style_exposures(
        descriptors, cap, EVERYONE, np.zeros(12, int), Recipe(WEIGHTS, 2013, 5, 3, 10)
    )
    assert np.isnan(styles["residual_volatility"]).all()
    assert not np.isnan(styles["beta"]).any()
