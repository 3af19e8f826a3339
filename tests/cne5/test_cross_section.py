import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import median_abs_deviation

from python_udfs.cross_sections.steps import clip, fit, standardize
from python_udfs.cross_sections.styles import Days, Style, style_exposures
from support.names import DESCRIPTORS

EVERYONE = np.ones(12, dtype=bool)


def recipe(methodology):
    return [
        Style("beta", {"beta": 1}, fill_from=["size"]),
        Style("size", {"lncap": 1}, clip_descriptors=False),
        Style("growth", fill_from=["size"]),
        Style(
            "residual_volatility",
            {"dastd": 0.74, "cmra": 0.16},
            fill_from=["size"],
            orthogonal_to=["beta"] if methodology == 2013 else ["beta", "size"],
        ),
        Style("nonlinear_size", cube_of="size", orthogonal_to=["size"], clip_residual=True),
    ]


def one_day(descriptors, cap, universe, industry, styles):
    return style_exposures(
        descriptors, styles, Days(cap, universe, industry, np.array([0, len(cap)]), 5, 3, 10)
    )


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


@given(st.lists(st.sampled_from([-1.0, 0.0, 0.5]) | st.floats(-9, 9), min_size=2, max_size=60))
def test_clip_finds_the_median_with_any_ties(values):
    values = np.array(values)
    reach = 1.4826 * median_abs_deviation(values) or np.inf
    expected = values.clip(np.median(values) - reach, np.median(values) + reach)
    np.testing.assert_allclose(clip(values, np.ones(len(values), bool), 1, 99), expected, atol=1e-12)


@given(st.integers(0, 10**6), st.lists(st.integers(1, 40), min_size=2, max_size=5))
def test_days_end_to_end_give_what_each_gives_alone(seed, sizes):
    edges = np.cumsum([0, *sizes])
    _, universe, cap, random = cross_section(seed, edges[-1])
    descriptors = {name: cross_section(seed + 1 + i, edges[-1])[0] for i, name in enumerate(DESCRIPTORS)}
    descriptors["lncap"], industry = np.log(cap), random.integers(4, size=edges[-1])
    together, _ = style_exposures(descriptors, recipe(2012), Days(cap, universe, industry, edges, 5, 3, 10))
    for day in map(slice, edges, edges[1:]):
        own = {name: values[day] for name, values in descriptors.items()}
        for name, values in one_day(own, cap[day], universe[day], industry[day], recipe(2012))[0].items():
            np.testing.assert_allclose(together[name][day], values, atol=1e-8)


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
    industry = random.integers(industries, size=stocks)
    styles, filled = one_day(descriptors, cap, universe, industry, recipe(methodology))
    reverse = {name: values[::-1] for name, values in descriptors.items()}
    reversed_styles, _ = one_day(reverse, cap[::-1], universe[::-1], industry[::-1], recipe(methodology))
    for style, values in styles.items():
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
    styles, _ = one_day(descriptors, cap, EVERYONE, np.zeros(12, int), recipe(2013))
    assert np.isnan(styles["residual_volatility"]).all()
    assert not np.isnan(styles["beta"]).any()
