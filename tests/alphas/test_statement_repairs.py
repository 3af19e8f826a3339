"""Faults and events in statements, estimates and dividends. The stocks are in support/untidy_statements.py."""

import pandas as pd
import pytest

from support.warehouse import query

BOOK, ROE, LAST_DAY = 700 / 100 / 20, 160 / 800, "2024-06-28"
# Stock, alpha, its value, its value with repairs off, and the findings.
CASES = [
    ("SOUND", "book_to_market", BOOK, BOOK, None),
    ("AT_PAR", "book_to_market", BOOK, 100 * BOOK, "statement_share_count"),
    ("AT_PAR_NO_EPS", "book_to_market", BOOK, 100 * BOOK, "statement_share_count"),
    ("SHARES_TYPO", "book_to_market", BOOK, BOOK / 10, "statement_share_count"),
    ("SHARES_SLIPPED", "book_to_market", BOOK, 100 * BOOK, "statement_share_count eps_against_income"),
    ("UNLISTED_ISSUE", "book_to_market", BOOK, BOOK, None),
    ("TWO_CLASSES", "book_to_market", BOOK / 4, BOOK / 4, "share_counts_differ"),
    ("EPS_AFTER_SPLIT", "eps_growth_3y", 0, 0, None),
    ("EPS_BEFORE_SPLIT", "eps_growth_3y", 0, 0, None),
    ("ALL_AFTER_SPLIT", "eps_growth_3y", 0, 0, "statement_share_count"),
    ("ALL_AFTER_SPLIT", "book_to_market", BOOK, BOOK / 2, "statement_share_count"),
    ("NO_EPS", "eps_growth_3y", 0, 0, None),
    ("NO_EPS", "reinvestment_rate", 1.6 / (4 * 7), 1.6 / (4 * 7), None),
    ("EPS_TYPO", "eps_growth_3y", 0, 3.6 / 1.6, "eps_against_income"),
    ("EPS_SIGN", "eps_growth_3y", 0, -0.8 / 1.6, "eps_against_income"),
    ("CENTS", "return_on_equity", ROE, ROE, "eps_and_income_differ"),
    ("INCOME_TYPO", "return_on_equity", ROE, 4120 / 800, "income_against_eps"),
    ("INCOME_ZERO", "return_on_equity", ROE, 120 / 800, "income_against_eps"),
    ("ASSETS_TYPO", "debt_to_assets", 0.25, 2.5, "unbalanced_statement"),
    ("EQUITY_SIGN", "return_on_equity", ROE, 160 / 400, "unbalanced_statement"),
    ("COMMON_TYPO", "book_to_market", BOOK, 1000 * BOOK, "unbalanced_statement"),
    ("DEBT_TYPO", "debt_to_assets", 0.25, 2.5, "impossible_figure"),
    ("CASH_IMPOSSIBLE", "accruals", -80 / 2000, (160 - 600_180) / 2000, "impossible_figure"),
    # The shell earned 8 in its last year, and 2 in its first quarter.
    ("INTERIM_RESTATED", "return_on_equity", 8 / 800, (40 + 8 - 60) / 800, "ttm_across_a_break"),
    ("NO_REVENUE", "return_on_equity", 8 / 800, (40 + 8 - 60) / 800, "ttm_across_a_break"),
    ("YEAR_RESTATED", "return_on_equity", ROE, (40 + 160 - 2) / 800, "ttm_across_a_break"),
    ("BOTH_RESTATED", "return_on_equity", ROE, ROE, None),
    ("YEAR_TYPO", "return_on_equity", ROE, ROE, None),
    ("QUARTERS_MOVED", "return_on_equity", *[40 * (26 + 27 + 28 + 29) / 800] * 2, "fiscal_year_moved"),
    ("MEAN_TYPO", "forward_earnings_yield", 1.6 / 20, 160 / 20, "estimate_contradicted"),
    ("FORECAST_TYPO", "forward_earnings_yield", 1.6 / 20, 1.6 / 20, "estimate_contradicted"),
    ("NO_WITNESS", "forward_earnings_yield", 1 / 20, 16 / 20, "estimate_contradicted"),
    ("DIVIDEND_TYPO", "indicated_dividend_yield", None, 8 / 20, "dividend_contradicted"),
    ("DIVIDEND_TYPO", "reinvestment_rate", None, (1.6 - 8) / (4 * 7), "dividend_contradicted"),
    ("LARGE_DIVIDEND", "indicated_dividend_yield", 8 / 12, 8 / 12, None),
    ("FORTY_PAYMENTS", "indicated_dividend_yield", 0.2 / 20, 8 / 20, "impossible_figure"),
    ("VOLATILITY_TYPO", "implied_volatility", None, 12.625, "volatilities_differ"),
]
OURS = """
    from (from main_intermediate.int_statement_findings union all from main_intermediate.int_alpha_findings)
    semi join data_issues using (security_id, issue, issue_date, action)
"""


def last_day(database):
    return query(database, "from alpha_factors where month_end = ?", LAST_DAY).set_index("security_id")


@pytest.fixture(scope="module")
def repaired(hand_db):
    return last_day(hand_db)


@pytest.fixture(scope="module")
def unrepaired(unrepaired_hand_db):
    return last_day(unrepaired_hand_db)


@pytest.fixture(scope="module")
def findings(hand_db):
    return query(hand_db, OURS)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case[0]}-{case[1]}")
def test_the_value_with_and_without_repairs_and_its_finding(case, repaired, unrepaired, findings):
    stock, alpha, right, as_given, issue = case
    value = repaired.loc[stock, alpha]
    assert pd.isna(value) if right is None else value == pytest.approx(right, abs=1e-9)
    assert unrepaired.loc[stock, alpha] == pytest.approx(as_given, abs=1e-9)
    assert set(findings.issue[findings.security_id == stock]) == set((issue or "").split())


def test_a_repair_names_the_day_and_both_values_and_none_is_claimed_when_they_are_off(
    findings, unrepaired_hand_db
):
    (finding,) = findings[findings.security_id == "SHARES_TYPO"].itertuples()
    assert finding.issue_date == pd.Timestamp("2024-05-01")
    assert "shares_outstanding 1000" in finding.detail
    assert "gives 100" in finding.detail
    assert finding.action.startswith("Repaired")
    assert not query(unrepaired_hand_db, OURS).action.str.startswith("Repaired").any()


@pytest.mark.parametrize("stock", ["AT_PAR", "AT_PAR_NO_EPS"])
def test_counts_from_before_the_first_price_take_the_same_unit(hand_db, stock):
    growth = query(
        hand_db, "select sgro, egro from main_intermediate.int_reported_figures where security_id = ?", stock
    )
    assert len(growth.dropna()) > 10
    assert growth.abs().max(axis=None) < 1e-9


@pytest.mark.parametrize("stock", ["SHORT_YEAR", "NO_YEAR_END", "LONG_YEAR"])
def test_every_ttm_covers_twelve_months_when_the_fiscal_year_moves(hand_db, findings, stock):
    incomes = query(
        hand_db,
        "select net_income from main_intermediate.int_reported_figures "
        "where security_id = ? and valid_from between '2023-01-01' and '2024-01-01'",
        stock,
    ).net_income
    later = query(
        hand_db, "select return_on_equity from alpha_factors where security_id = ?", stock
    ).return_on_equity
    assert set(incomes.dropna()) <= {160}
    assert list(later.dropna().unique()) == [pytest.approx(ROE)]
    assert list(findings.issue[findings.security_id == stock]) == ["fiscal_year_moved"]


def test_a_short_year_has_its_own_ttm(hand_db):
    periods = query(hand_db, "from main_intermediate.int_periods where security_id = 'SHORT_YEAR'")
    assert list(periods.net_income_ttm[periods.period_end == "2023-06-30"]) == [80 + 160 - 80]


def test_a_wild_cash_flow_does_not_move_its_industry(repaired, unrepaired, findings):
    scores = repaired.industry_relative_fcf_to_price
    assert [scores["SOUND"], scores["RICH"]] == pytest.approx([-(0.5**0.5), 0.5**0.5])
    assert pd.isna(scores["CASH_TYPO"])
    assert unrepaired.industry_relative_fcf_to_price["RICH"] < 0
    assert set(findings.issue[findings.security_id == "CASH_TYPO"]) == {"cash_flow_outlier"}


def test_the_catalogue_has_the_sources_directions(hand_db):
    directions = query(hand_db, "from factor_catalog").set_index("factor").expected_direction
    assert list(directions[["alpha_60m", "alpha_60m_gross", "long_term_growth", "implied_volatility"]]) == [
        -1,
        -1,
        -1,
        1,
    ]
