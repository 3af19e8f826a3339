{{ config(materialized='ephemeral') }}

-- A company's fiscal years as they stood after each yearly report or restatement: a row for each day with such news
-- and each year known by then. Each figure is NULL outside the last `growth_years` that end with its latest.
with years as (
    select
        *,
        -- Not a whole number once the year's end has moved.
        period_index / 4 as fiscal_year,
        lead(known_from, 1, {{ factormart.end_of_time() }})
            over (partition by security_id, period_index order by known_from) as known_until
    from {{ ref('int_periods') }}
    where fiscal_quarter = 4
),

news as (select distinct security_id, known_from from years)

select
    news.security_id,
    news.known_from,
    years.fiscal_year,
    years.period_end,
    years.has_net_income or years.has_eps or years.has_revenue as is_reported,
    {{ factormart.among_last_years('revenue_ttm') }} as revenue,
    {{ factormart.among_last_years('net_income_ttm') }} as net_income,
    {{ factormart.among_last_years('operating_cash_flow_ttm') }} as operating_cash_flow,
    {{ factormart.among_last_years('total_assets') }} as total_assets,
    {{ factormart.among_last_years('shares_outstanding') }} as shares,
    {{ factormart.among_last_years('revenue_ttm / shares_outstanding') }} as sales_per_share,
    {{ factormart.among_last_years('eps_ttm') }} as earnings_per_share
from news
inner join years
    on news.security_id = years.security_id
    and news.known_from >= years.known_from and news.known_from < years.known_until
window snapshot as (partition by news.security_id, news.known_from)
