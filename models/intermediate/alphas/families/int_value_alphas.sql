{{ config(materialized='ephemeral') }}

with figures as not materialized (
    select
        *,
        forward_eps / base_close as forward_earnings_yield,
        {{ factormart.free_cash_flow() }} / (shares_outstanding_avg4 * base_close) as fcf_to_price
    from {{ ref('int_month_figures') }}
),

industries as (
    select month_end, industry, avg(fcf_to_price) as mean, stddev_samp(fcf_to_price) as stdev
    from figures
    where in_universe and {{ factormart.in_month_batch() }}
    group by all
),

histories as (
    select
        security_id,
        month_end,
        month_index,
        forward_earnings_yield,
        lag(month_index, 59) over (partition by security_id order by month_index) = month_index - 59 as has_history
    from figures
    where forward_earnings_yield is not null
        and {{ factormart.in_stock_batch() }} and {{ factormart.in_month_batch(months_back=59) }}
),

five_years as (
    select
        security_id,
        month_end,
        case when has_history then {{ factormart.z_score(
            'forward_earnings_yield',
            'avg(forward_earnings_yield) over five_years', 'stddev_samp(forward_earnings_yield) over five_years'
        ) }} end as relative_forward_ep_5y
    from histories
    window five_years as {{ factormart.trailing_months(60, 'has_history') }}  -- noqa: PRS
)

select
    security_id,
    month_end,
    common_equity / shares_outstanding / base_close as book_to_market,
    forward_earnings_yield,
    relative_forward_ep_5y,
    (shares_outstanding_avg4 * forward_eps + depreciation - capital_expenditure)
    / (shares_outstanding_avg4 * base_close) as forward_fcf_to_price,
    {{ factormart.z_score('fcf_to_price', 'industries.mean', 'industries.stdev') }} as industry_relative_fcf_to_price,
    indicated_dividend / base_close as indicated_dividend_yield
from figures
left join five_years using (security_id, month_end)
left join industries using (month_end, industry)
where {{ factormart.in_stock_batch() }} and {{ factormart.in_month_batch() }}
