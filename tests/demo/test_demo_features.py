"""The default market has what real ones have."""

import pytest

# Each query gives one row: whether the feature is there.
FEATURES = {
    "nine tenths of stock-days priced": "count(*) >= 0.9 * 300 * 1640 from prices",
    "four boards": "count(distinct left(security_id, 2)) = 4 from securities",
    "made-up names": "bool_and(name like '合成%') from securities",
    "no weekends": "max(isodow(trade_date)) = 5 from calendar",
    "holidays": "count(*) between 238 and 250 from calendar where year(trade_date) = 2024",
    "a fixed last day": "max(trade_date) = '2025-12-31' from calendar",
    "listings": "count(*) > 10 from securities where listed_on > (select min(trade_date) from calendar)",
    "delistings": "count(delisted_on) > 5 from securities",
    "short suspensions": "count(*) > 100 from steps where gap between 2 and 5",
    "suspensions over a month": "count(*) > 5 from steps where gap between 25 and 252",
    "suspensions over a year": "count(*) between 1 and 3 from steps where gap > 253",
    "a mass suspension": "min(n) < 0.65 * median(n) from (select count(*) n from prices group by trade_date)",
    "bonus issues": "count(*) > 50 from dividends where split_ratio > 1",
    "yearly and quarterly payers": "list_sort(list(distinct payments_per_year)) = [1, 4] from dividends",
    "stocks that never pay": "count(*) > 20 from securities anti join dividends using (security_id)",
    "share issues": "count(*) > 50 from steps where total_shares > last_shares and prev_close = last_close",
    "locked shares": "avg((float_shares < total_shares)::int) between 0.3 and 0.9 from prices",
    "ST spans, closed and open": "count(valid_to) > 5 and count(valid_to) < count(*) from special_treatment",
    "thirty industries": "count(distinct industry) = 30 from industries",
    "reclassifications": "count(valid_to) between 3 and 15 from industries",
    "banks alone lack the current split": """
        bool_and((industry = '合成银行') = (current_assets is null and current_liabilities is null))
            and bool_or(industry = '合成银行')
        from financials join industries using (security_id)""",
    "losses": "avg((net_income_ytd < 0)::int) between 0.03 and 0.2 from financials where fiscal_quarter = 4",
    "negative equity": "count(*) > 3 from financials where common_equity < 0 and year(period_end) > 2019",
    "preferred equity": "count(distinct security_id) > 3 from financials where preferred_equity > 0",
    "restatements": """count(*) > 50 from (
        select 1 from financials group by security_id, period_end
        having count(distinct net_income_ytd) = 2)""",
    "five years of earlier statements": """
        min(period_end) + 5 * 365 < (select min(trade_date) from prices) from financials""",
    "reports by the deadlines": """
        bool_and(announced_on - period_end <= [30, 62, 31, 120][fiscal_quarter]) from (
        select period_end, fiscal_quarter, min(announced_on) as announced_on
        from financials group by security_id, period_end, fiscal_quarter)""",
    "forecasts for most stocks": "count(distinct security_id) between 240 and 280 from estimates",
    "forecasts stay small": "count(*) <= 0.25 * (select count(*) from prices) from estimates",
    "three horizons": "count(distinct horizon) = 3 from estimates",
    "this year and next": """bool_and(n = 2) from (
        select count(*) filter (year(period_end) - year(estimated_on) in (0, 1)) as n
        from estimates where horizon = 'year' group by security_id, estimated_on)""",
    "this quarter and the next four": """bool_and(n = 5) from (
        select count(*) filter (period_end >= estimated_on) as n
        from estimates where horizon = 'quarter' group by security_id, estimated_on)""",
    "a rate from the first day": "min(effective_on) <= (select min(trade_date) from calendar) from risk_free",
    "one index": "count(distinct index_id) = 1 from index_prices",
    "a benchmark": "bool_and(benchmark_id in (select index_id from index_prices)) from holdings",
    "options on a minority": "count(distinct security_id) between 10 and 30 from options",
    "whole chains": """bool_and(whole) from (
        select count(distinct strike) = 9 and count(distinct expiry) = 2 and count(*) = 36 as whole
        from options group by security_id, trade_date)""",
    "chains with prices alone": "avg((implied_volatility is null)::int) between 0.3 and 0.7 from options",
}


@pytest.mark.parametrize("feature", FEATURES)
def test_the_market_has(default_sql, feature):
    assert default_sql.sql(f"select {FEATURES[feature]}").fetchall() == [(True,)]


def test_every_column_has_values(default_market):
    for name, table in default_market.tables.items():
        assert [column for column in table.column_names if table[column].null_count == len(table)] == [], name
