"""Every alpha against a case worked by hand. The stocks are in support/hand_market.py."""

import shutil
from math import log, sqrt

import pandas as pd
import pytest

from support.warehouse import factormart, query

SELECT = ("--select", "+alpha_factors")
FINDINGS = "from data_issues semi join main_intermediate.int_alpha_findings using (issue)"
# From 28 June, 186 days of 2024 are left.
BONUS_FORWARD_EPS = 0.8 * 186 / 365 + 2.0 / 2 * 179 / 365

# For each alpha, its value by stock on the last day, or by stock and month end. None is NULL.
CASES = {
    "active_return_12m": {
        "MOVER": (1.035 * 0.99) ** 6 - (1.02 * 0.99) ** 6,
        "HALTED": 1 - (1.02 * 0.99) ** 6,
        "YOUNG": None,
    },
    "alpha_60m": {"MOVER": 0.005, "SIXTY": 0.005, "FIFTY_NINE": None},
    "alpha_60m_gross": {"MOVER": 0.005 + 1 - 1.5, "FIFTY_NINE": None},
    "return_volatility_60m": {
        "MOVER": sqrt(60 * 0.0225**2 / 58),
        "HALTED": 0,
        "HALTED_WITH_ROWS": 0,
        "FIFTY_NINE": None,
    },
    "log_market_cap_cubed": {"FIRM": log(2000**3), "BONUS": log(2000**3), "NO_SHARES": None},
    "eps_growth_3y": {
        "FIRM": 2 / 1 - 1,
        "BONUS": (1.0 + 0.45 - 0.25) / 0.8 - 1,
        "YEARLY": 1.5 / 1 - 1,
        ("RESTATED", "2024-05-31"): 2 / 1 - 1,
        "RESTATED": 2 / 1.6 - 1,
        "LAGGARD": None,  # a loss three years ago
        "SHORT": None,  # one quarter of the base is missing
    },
    "sales_per_share_growth_3y": {
        "FIRM": ((1080 / 80) / (400 / 100)) ** (1 / 3) - 1,
        "ALONE": None,
        "SHORT": None,
    },
    "reinvestment_rate": {
        "FIRM": (2 - 0.4) / (4 * 800 / 80),
        "BONUS": (1.2 - 0.2) / (4 * 1000 / 100),
        "TWIN_1": 2 / (4 * 800 / 80),
        "ZEROS": None,
    },
    "book_to_market": {
        "FIRM": 900 / 85 / 20,
        ("FIRM", "2024-04-30"): 800 / 85 / 20,  # announced that day, so not yet known
        "BONUS": 1000 / 200 / 10,
        "HALTED": 500 / 100 / 20,
        "HALTED_WITH_ROWS": 500 / 100 / 20,
        ("STALE", "2024-03-29"): 500 / 100 / 20,  # 546 days after its last period
        "STALE": None,
    },
    "forward_earnings_yield": {
        "FIRM": (0.5 + 0.6 + 0.7 + 0.8) / 20,
        "WEEKS": (0.2 + 0.3 + 0.4 + 0.5) / 20,
        ("WEEKS", "2024-05-31"): (0.1 + 0.2 + 0.3 + 0.4) / 20,
        "BONUS": BONUS_FORWARD_EPS / 10,
        "LAGGARD": -1 / 20,  # a quarter is missing, so the year stands in
        "PEER": None,  # four quarters, but not the running one
        "MOVER": None,
    },
    # 59 values of a and one of b have a standard deviation of (b - a) / sqrt(60).
    "relative_forward_ep_5y": {"STEADY": 59 / 60 * sqrt(60), "LATE": None, "FLAT": None},
    "forward_fcf_to_price": {"FIRM": (80 * 2.6 + 40 - 60) / (80 * 20), "PEER": None, "BONUS": None},
    # Free cash flows of 160, 320 and 0 on equal shares and prices
    "industry_relative_fcf_to_price": {
        "FIRM": 0,
        "PEER": 1,
        "LAGGARD": -1,
        "ALONE": None,
        "TWIN_1": None,  # no spread
        "ZEROS": None,  # no industry
    },
    "indicated_dividend_yield": {
        "FIRM": 4 * 0.15 / 20,
        "PEER": (3 * 0.1 + 0.2) / 20,
        "BONUS": 0.4 / 2 / 10,
        ("LAGGARD", "2024-05-31"): 1 / 20,  # 382 days after the ex-date
        "LAGGARD": 0,
        "MOVER": 0,
        ("FIRM", "2023-01-31"): None,  # before the input's first dividend
    },
    "dividend_coverage": {"FIRM": 1.8 / 0.6, "PEER": 2 / 0.5, "BONUS": 0.6 / 0.2, "LAGGARD": None},
    "accruals": {
        "FIRM": (160 - 240) / 1600,
        "YEARLY": (150 - 50) / 2000,
        "ZEROS": None,
        ("FIRM", "2021-05-31"): None,
    },
    "current_ratio": {"FIRM": 600 / 400, "ZEROS": None, "STALE": None},
    "debt_to_assets": {"FIRM": 500 / 2000, "ZEROS": None},
    "fcf_return_on_invested_capital": {"FIRM": 160 / (4 * 1500), "PEER": 320 / (4 * 800), "ZEROS": None},
    "return_on_equity": {
        "FIRM": 160 / 1000,
        "PEER": 160 / 800,
        "YEARLY": 150 / 1000,
        "RESTATED": 160 / 1600,
        "ALONE": None,
        "ZEROS": None,
    },
    "earnings_surprise": {
        "FIRM": (0.5 - 0.4) / 0.05,
        "PEER": (0.35 - 0.4) / 0.05,
        ("PEER", "2024-04-30"): None,  # eps_actual is on the row, but not yet announced
        ("TWIN_1", "2024-05-31"): (0.5 - 0.4) / 0.05,
        "TWIN_1": (0.6 - 0.4) / 0.05,  # eps_actual came on a later row
        "BONUS": (0.45 - 0.4) / 0.1,
        ("BONUS", "2024-02-29"): (1.0 - 0.75 - 0.2) / 0.1,
        "LAGGARD": None,  # no spread
        "ALONE": None,  # stale when the quarter was announced
    },
    "long_term_growth": {"FIRM": 0.12, ("PEER", "2024-05-31"): 0.1, "PEER": None},
    "estimate_revision": {
        "FIRM": (2.4 - 2.0) / 2.5,
        "BONUS": (0.7 - 1.0 / 2) / 0.8,
        ("YEARLY", "2024-03-29"): (2.5 - 2.0) / 2,
        ("YEARLY", "2024-02-29"): (1.1 - 1.0) / 2,
        "LAGGARD": None,  # a negative mean
        "ALONE": None,  # no forecast three months ago
    },
    "implied_volatility": {
        "FIRM": (0.2 + 0.3) / 2,
        "PEER": (0.2 + 0.4) / 2,
        "ZEROS": 0.2,  # the lower of two strikes that are equally near
        "TWIN_1": 0.7,  # quoted five trading days before
        "TWIN_2": None,
        "LAGGARD": None,  # a call below its intrinsic value
        "ALONE": None,
    },
    "put_call_ratio": {"FIRM": 28 / 70, "TWIN_1": 1, "TWIN_2": None, "LAGGARD": None, "ALONE": None},
}


@pytest.fixture(scope="module")
def alphas(hand_db):
    return query(hand_db, "select * from alpha_factors").set_index(["security_id", "month_end"])


@pytest.mark.parametrize(
    ("alpha", "case"), [(alpha, case) for alpha in CASES for case in CASES[alpha]], ids=str
)
def test_value(alphas, alpha, case):
    stock, day = (case, "2024-06-28") if isinstance(case, str) else case
    value, expected = alphas.loc[(stock, pd.Timestamp(day)), alpha], CASES[alpha][case]
    assert pd.isna(value) if expected is None else value == pytest.approx(expected, abs=1e-9)


def test_every_alpha_has_a_value_a_null_and_a_catalogue_row(hand_db, alphas):
    catalogued = query(hand_db, "select factor from factor_catalog where kind = 'alpha'").factor
    assert set(CASES) == set(catalogued) == set(alphas.select_dtypes("float").columns)
    assert all(None in cases.values() and any(cases.values()) for cases in CASES.values())


def test_a_month_with_only_a_weekend_left_has_ended(alphas):
    assert not alphas.is_running_month.any()


def test_an_impossible_option_price_is_a_finding(hand_db):
    findings = query(hand_db, FINDINGS + " where issue = 'price_outside_bounds'")
    assert list(findings.security_id) == ["LAGGARD"]
    assert "call at 18" in findings.detail[0]


def test_an_unknown_benchmark_lists_the_known_ones(hand_data, hand_db, tmp_path):
    copy = shutil.copy(hand_db, tmp_path / "copy.duckdb")
    result = factormart(
        "build", "--data", hand_data, "--db", copy, "--set", "benchmark_index=O'THER", *SELECT
    )
    assert result.returncode != 0
    assert "benchmark_index cannot be O'THER. index_prices has: BENCH, OTHER." in result.stderr


def test_with_several_indexes_and_no_choice_the_market_is_the_benchmark(unrepaired_hand_db):
    copy = unrepaired_hand_db
    assert "no_benchmark_chosen" in set(query(copy, FINDINGS).issue)
    market = query(
        copy, "select * from market_returns where trade_date between '2023-06-01' and '2024-05-31'"
    )
    flat = query(copy, "select * from alpha_factors where security_id = 'FIRM' and month_end = '2024-06-28'")
    assert flat.active_return_12m[0] == pytest.approx(1 - (1 + market.market_return).prod())
