{{ config(meta={'date_column': 'known_from'}) }}

-- SGRO, EGRO and the last reported fiscal year, as they stood after each yearly report or restatement.
with years as (
    select
        security_id,
        fiscal_year,
        period_end,
        known_from,
        lead(known_from, 1, {{ factormart.end_of_time() }})
            over (partition by security_id, fiscal_year order by known_from) as known_until,
        net_income_ttm as net_income,
        coalesce(net_income_ytd, net_income_qtr, eps_ytd, eps_qtr, revenue_ytd, revenue_qtr) is not null as is_reported,
        revenue_ttm / shares_outstanding as sales_per_share,
        coalesce(eps_ttm, net_income_ttm / shares_outstanding) as earnings_per_share
    from {{ ref('int_periods') }}
    where fiscal_quarter = 4 and {{ factormart.has_news_in_batch(ref('int_periods')) }}
),

news as (
    select distinct security_id, known_from from years
    where {{ factormart.in_batch('known_from') }}
),

known as (
    select
        years.* replace (news.known_from as known_from),
        {{ factormart.among_last_years('sales_per_share') }} as recent_sales,
        {{ factormart.among_last_years('earnings_per_share') }} as recent_earnings
    from news
    inner join years
        on news.security_id = years.security_id
        and news.known_from >= years.known_from and news.known_from < years.known_until
    window snapshot as (partition by news.security_id, news.known_from)
)

select
    security_id,
    known_from,
    {{ factormart.growth_slope('recent_sales') }} as sgro,
    max(period_end) filter (recent_sales is not null) as sgro_period_end,
    {{ factormart.growth_slope('recent_earnings') }} as egro,
    max(period_end) filter (recent_earnings is not null) as egro_period_end,
    max(period_end) filter (is_reported) as last_year_end,
    arg_max_null(net_income, fiscal_year) filter (is_reported) as last_year_net_income
from known
group by security_id, known_from
