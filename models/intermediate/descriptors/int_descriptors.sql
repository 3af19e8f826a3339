{{ config(meta={
    'date_column': 'trade_date', 'batch_by': 'stock', 'small_batches': true, 'joins_as_written': true,
    'compressed_numbers': ['egrlf'],
}) }}

-- All descriptors in one pass, with what the cross-sections need beside them.
with days as (select * from {{ ref('int_price_descriptors') }}),

reported as (
    select
        *,
        {{ 'cash_flow' if var('cash_earnings') == 'operating_cash_flow' else 'net_income + cash_flow' }}
            as cash_earnings,
        coalesce(preferred_equity, 0) + long_term_debt as senior_capital,
        case
            when total_assets > 0 then coalesce(long_term_debt + current_liabilities, total_liabilities) / total_assets
        end as dtoa,
        case when common_equity > 0 then (common_equity + senior_capital) / common_equity end as blev
    from ({{ factormart.spans_by_bucket(ref('int_reported_figures')) }})
),

forecasts as (
    {{ factormart.spans_by_bucket(ref('int_forecasts')) }}
)

select
    days.*,
    ln(days.market_cap) as lncap,
    reported.common_equity / days.market_cap as btop,
    reported.net_income / days.market_cap as etop,
    reported.cash_earnings / days.market_cap as cetop,
    {{ factormart.next_twelve_months('this_year_income', 'next_year_income', 'this_year_end', 'trade_date') }}
    / days.market_cap as epfwd,
    reported.sgro,
    reported.egro,
    forecasts.egrlf,
    forecasts.egrsf,
    (days.market_cap + reported.senior_capital) / days.market_cap as mlev,
    reported.dtoa,
    reported.blev
from days
left join reported on {{ factormart.span_holds('reported', 'days') }}
left join forecasts on {{ factormart.span_holds('forecasts', 'days') }}
