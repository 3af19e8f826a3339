"""The tables agree with one another, at any size."""

from statistics import NormalDist

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from factormart.demo import generate_market
from factormart.demo import market as market_module
from factormart.demo.listings import security_ids

KEYS = {
    "prices": "security_id, trade_date",
    "shares": "security_id, effective_on",
    "securities": "security_id",
    "industries": "security_id, valid_from",
    "special_treatment": "security_id, valid_from",
    "risk_free": "effective_on",
    "financials": "security_id, period_end, announced_on",
    "estimates": "security_id, estimated_on, horizon, period_end",
    "dividends": "security_id, ex_date",
    "index_prices": "index_id, trade_date",
    "index_weights": "index_id, trade_date, security_id",
    "options": "security_id, trade_date, expiry, strike, option_type",
    "holdings": "portfolio_id, trade_date, security_id",
}

# Each query finds the rows that break its rule.
RULES = {
    "closes are positive whole cents": "from prices where close <= 0 or abs(close - round(close, 2)) > 1e-9",
    "volume and float fit the shares": """
        from prices where not (0 < volume and volume <= float_shares and float_shares <= total_shares)""",
    "no move passes the price limit": "from prices where abs(close - prev_close) > 0.1 * prev_close + 0.0051",
    "prev_close is the ex-rights price": """
        from steps s left join dividends d on s.security_id = d.security_id and trade_date = ex_date
        where abs(prev_close - (last_close - coalesce(cash_per_share, 0)) / coalesce(split_ratio, 1))
            > 0.00501""",
    "adj_factor and prev_close give one return": """
        from steps where abs(adj_factor * prev_close / (last_adj_factor * last_close) - 1) > 1e-12""",
    "only a bonus issue looks like a split": """
        from steps s left join dividends d on s.security_id = d.security_id and trade_date = ex_date
        where (last_close / prev_close >= 1.095) != (coalesce(split_ratio, 1) > 1)""",
    "a bonus issue multiplies the shares": """
        from steps s join dividends d on s.security_id = d.security_id and trade_date = ex_date
        where total_shares < last_shares * split_ratio - 1""",
    "an ex-date is a traded day": """
        from dividends d anti join steps s on s.security_id = d.security_id and trade_date = ex_date""",
    "the shares table agrees with prices": """
        from prices p asof left join shares s on p.security_id = s.security_id and trade_date >= effective_on
        where (p.total_shares, p.float_shares) is distinct from (s.total_shares, s.float_shares)""",
    "prices lie within the listing": """
        from prices left join securities using (security_id)
        where listed_on is null or trade_date < listed_on or trade_date >= delisted_on""",
    "every priced day has an industry": """
        from prices p
        asof left join industries i on p.security_id = i.security_id and trade_date >= valid_from
        where industry is null or trade_date >= valid_to""",
    "spans end after they start": """
        select 1 from industries where valid_to <= valid_from
        union all select 1 from special_treatment where valid_to <= valid_from""",
    "balance sheets add up": """
        from financials
        where total_assets != total_liabilities + total_equity or total_assets <= 0
            or long_term_debt != total_liabilities - current_liabilities or long_term_debt <= 0
            or invested_capital != total_debt + total_equity or current_assets > total_assets
            or total_equity < common_equity + coalesce(preferred_equity, 0)""",
    "eps is on the basis of the period's end": """
        from financials f
        asof left join shares s on f.security_id = s.security_id and period_end >= effective_on
        where abs(eps_ytd - net_income_ytd / shares_outstanding) > 0.000051
            or shares_outstanding != total_shares""",
    "a forecast is on the basis of its own date": """
        from estimates e
        asof left join shares s on e.security_id = s.security_id and estimated_on >= effective_on
        where total_shares is null or abs(eps_mean - net_income_mean / total_shares) > 0.000051""",
    "no forecast is of a reported period": """
        from estimates join financials using (security_id, period_end) where estimated_on >= announced_on""",
    "nothing is known early or after the last day": """
        select 1 from financials where announced_on <= period_end or announced_on > '2025-12-31'
        union all select 1 from estimates where estimated_on > '2025-12-31'
        union all select 1 from options where expiry <= trade_date""",
    "lists weigh 1": """
        select 1 from index_weights group by trade_date having abs(sum(weight) - 1) > 1e-9
        union all select 1 from holdings group by trade_date having abs(sum(weight) - 1) > 1e-9""",
    "lists and chains name stocks that trade that day": """
        from (
            select security_id, trade_date from index_weights
            union select security_id, trade_date from holdings
            union select security_id, trade_date from options
        ) anti join prices using (security_id, trade_date)""",
    "the index has the stocks' calendar": """
        from calendar full join index_prices using (trade_date) where day is null or close is null""",
}


def assert_consistent(market, db, stocks, days):
    assert set(market.tables) == set(KEYS)
    for name, key in KEYS.items():
        assert db.sql(f"select {key} from {name} group by all having count(*) > 1").fetchall() == [], name
        for column in market.tables[name].columns:
            if column.type == pa.float64():
                assert pc.all(pc.is_finite(column), min_count=0).as_py(), name
    for rule, query in RULES.items():
        assert db.sql(query).limit(3).fetchall() == [], rule
    sizes = db.sql("select count(distinct security_id), count(distinct trade_date) from prices").fetchall()
    assert sizes == [(stocks, days)]


def test_the_default_market_is_consistent(default_market, default_sql):
    assert_consistent(default_market, default_sql, 300, 1640)


@settings(max_examples=4, deadline=None, derandomize=True, database=None)
@given(stocks=st.integers(1, 80), days=st.integers(1, 300), seed=st.integers(0, 10**6))
@example(stocks=1, days=1, seed=0)
@example(stocks=5, days=30, seed=0)
@example(stocks=60, days=2, seed=0)
def test_a_market_of_any_size_is_consistent(market_sql, stocks, days, seed):
    market = generate_market(stocks, days, seed)
    assert_consistent(market, market_sql(market), stocks, days)


def test_a_market_made_in_blocks_is_consistent(market_sql, monkeypatch):
    monkeypatch.setattr(market_module, "BLOCK_STOCKS", 30)
    market = generate_market(80, 150)
    assert_consistent(market, market_sql(market), 80, 150)
    assert len(set(market.tables["securities"]["name"].to_pylist())) == 80


def test_the_seed_decides_the_market():
    first, again, other = (generate_market(30, 60, seed) for seed in (7, 7, 8))
    assert first == again
    assert first.tables["prices"] != other.tables["prices"]


def test_ids_stay_distinct_when_a_share_codes_run_out():
    ids = security_ids(50_000)
    assert len(set(ids)) == 50_000
    assert {code[:2] + code[6:] for code in ids if code[0].isdigit()} == {"60.SH", "68.SH", "00.SZ", "30.SZ"}
    assert all(code[0].isdigit() for code in security_ids(5000))


def test_dividends_paid_are_the_dividends_that_went_ex(default_sql):
    stated, paid = default_sql.sql("""
        with paid as (
            select s.security_id, year(ex_date) as fiscal_year, sum(cash_per_share * last_shares) as cash
            from steps s join dividends d on s.security_id = d.security_id and trade_date = ex_date
            group by all
        )
        select list(dividends_paid_ytd), list(cash) from financials join paid using (security_id, fiscal_year)
        join securities using (security_id)
        where fiscal_quarter = 4 and fiscal_year > greatest(2019, year(listed_on))
    """).fetchall()[0]
    assert len(paid) > 500
    assert stated == pytest.approx(paid, abs=2)


def test_an_actual_is_on_the_share_basis_of_its_estimate(default_sql):
    query = """
        with first_quarters as (
            select security_id, period_end, arg_min(eps_ytd, announced_on) as eps
            from financials where fiscal_quarter = 1 group by all
        )
        select eps_actual, eps, (
            select product(case
                when ex_date > estimated_on and ex_date <= period_end then split_ratio
                when ex_date <= estimated_on and ex_date > period_end then 1 / split_ratio else 1 end)
            from dividends d where d.security_id = e.security_id
        ) as ratio
        from estimates e join first_quarters using (security_id, period_end)
        where eps_actual is not null and ratio is not null
    """
    actual, expected, ratio = default_sql.sql(query).fetchnumpy().values()
    assert (ratio > 1).sum() > 20
    np.testing.assert_allclose(actual, expected * ratio, atol=3e-4)


def test_the_index_follows_its_members(default_sql):
    query = """
        with months as (
            select *, lead(trade_date) over w as next_date, lead(close) over w / close as index_ratio
            from index_prices semi join index_weights using (trade_date) window w as (order by trade_date)
        ), adjusted as (
            select p.security_id, trade_date, close * product(coalesce(split_ratio, 1)) over w as price
            from prices p left join dividends d on p.security_id = d.security_id and trade_date = ex_date
            window w as (partition by p.security_id order by trade_date)
        )
        select any_value(index_ratio), sum(weight * later.price / now.price)
        from months join index_weights w using (trade_date) join adjusted now using (security_id, trade_date)
        asof join adjusted later on later.security_id = w.security_id and next_date >= later.trade_date
        where next_date is not null group by months.trade_date
    """
    index, members = default_sql.sql(query).fetchnumpy().values()
    assert len(index) == 80
    np.testing.assert_allclose(index, members, atol=2e-5)


def test_option_prices_are_black_scholes_prices(default_sql):
    cdf = np.vectorize(NormalDist().cdf)
    rows = default_sql.sql("""
        select option_type = 'call' as is_call, close, strike, implied_volatility, price,
            (expiry - trade_date) / 365 as years, ln(1 + annual_rate) as rate
        from options join prices using (security_id, trade_date)
        asof join risk_free on trade_date >= effective_on
    """).df()
    discounted = rows.strike * np.exp(-rows.rate * rows.years)
    assert (rows.price > np.maximum(np.where(rows.is_call, 1, -1) * (rows.close - discounted), 0)).all()

    rows, discounted = rows.dropna(), discounted[rows.implied_volatility.notna()]
    spread = rows.implied_volatility * np.sqrt(rows.years)
    d1 = (np.log(rows.close / discounted) + spread**2 / 2) / spread
    call = rows.close * cdf(d1) - discounted * cdf(d1 - spread)
    error = call.where(rows.is_call, call - rows.close + discounted) - rows.price
    assert len(error) > 10_000
    assert error.abs().max(skipna=False) < 0.000051
