{{ config(materialized='ephemeral') }}

with figures as not materialized (
    select *, forward_eps / base_close as forward_earnings_yield from {{ ref('int_month_figures') }}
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
    industry_relative_fcf_to_price,
    indicated_dividend / base_close as indicated_dividend_yield
from figures
left join five_years using (security_id, month_end)
left join {{ ref('int_relative_fcf') }} using (security_id, month_end)
