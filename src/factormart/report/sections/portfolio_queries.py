"""What the portfolio section reads. Each query serves all portfolios; `{0}` is `active_` or nothing."""

ON_LAST_DAY = "qualify trade_date = max(trade_date) over (partition by portfolio_id)"
# At most $1 evenly spaced days, the last among them. The charts show levels, so the points kept are exact.
THINNED = """
    window days as (partition by portfolio_id order by trade_date desc)
    qualify (dense_rank() over days - 1) % ceil(count(distinct trade_date) over (partition by portfolio_id) / $1) = 0
"""
EXPOSURES = """
    select portfolio_id, trade_date, benchmark_id, factor, factor_type, exposure, benchmark_exposure, active_exposure
    from portfolio_exposures
    semi join (select portfolio_id, max(trade_date) as trade_date from portfolio_exposures group by all)
        using (portfolio_id, trade_date)
    order by benchmark_id is null, portfolio_id, factor
"""
RISK = f"""
    select portfolio_id, total_risk, factor_risk, specific_risk, tracking_error, predicted_beta, benchmark_beta,
        cash_weight, unmodelled_weight, unmodelled_count
    from portfolio_risk {ON_LAST_DAY}
"""
RISK_HISTORY = f"""
    select portfolio_id, trade_date, total_risk, tracking_error
    from portfolio_risk {THINNED}
"""
RISK_SOURCES = """
    select portfolio_id, factor, factor_type, risk_contribution, tracking_error_contribution
    from portfolio_risk_contributions
    semi join (select portfolio_id, max(trade_date) as trade_date from portfolio_risk_contributions group by all)
        using (portfolio_id, trade_date)
    order by factor
"""
RETURN_SOURCES = """
    select
        portfolio_id, factor, factor_type,
        sum({0}contribution) filter (trade_date = day),
        sum({0}contribution) filter (trade_date > day - interval 1 month),
        sum({0}contribution) filter (trade_date > day - interval 1 year),
        sum(linked_{0}contribution) filter (trade_date = day)
    from portfolio_attribution
    inner join (select portfolio_id, max(trade_date) as day from portfolio_attribution group by all)
        using (portfolio_id)
    group by portfolio_id, factor, factor_type
    order by factor
"""
BRINSON = """
    select portfolio_id, industry, linked_allocation, linked_selection, linked_interaction,
        linked_allocation + linked_selection + linked_interaction as total
    from portfolio_brinson
    semi join (select portfolio_id, max(trade_date) as trade_date from portfolio_brinson group by all)
        using (portfolio_id, trade_date)
    where abs(linked_allocation) + abs(linked_selection) + abs(linked_interaction) > 1e-12
    order by total desc, industry
"""
BRINSON_HISTORY = f"""
    select portfolio_id, trade_date, sum(linked_allocation), sum(linked_selection), sum(linked_interaction)
    from portfolio_brinson
    where linked_allocation is not null
    group by portfolio_id, trade_date
    {THINNED}
"""
RETURN_HISTORY = f"""
    select portfolio_id, trade_date, factor_type, sum(linked_{{0}}contribution)
    from portfolio_attribution
    where linked_{{0}}contribution is not null
    group by portfolio_id, trade_date, factor_type
    {THINNED}
"""
