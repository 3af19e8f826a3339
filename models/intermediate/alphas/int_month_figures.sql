{{ config(meta={
    'date_column': 'month_end', 'split_by': 'stock', 'row_cost': 0.25,
    'lookback': {
        'int_stock_months': 0,
        'int_months': '3 months',
        'int_alpha_statements': var('statement_stale_days') ~ ' days',
        'int_forecasts': var('estimate_stale_days') ~ ' days',
        'int_estimates': (var('estimate_stale_days') + 130) ~ ' days',
        'int_quarter_estimates': (var('statement_stale_days') + var('estimate_stale_days') + 130) ~ ' days',
    },
}) }}

-- What was known of each stock at each month's end: statements that are not stale, dividends and the
-- consensus. Everything per share is per base share, the close too, so no ratio needs a split factor.
with months as (select * from {{ ref('int_known_months') }}),

dividends as (select * from {{ ref('int_month_dividends') }}),

consensus as (select * from {{ ref('int_month_consensus') }})

select
    months.security_id,
    months.month_end,
    months.month_index,
    months.industry,
    months.in_universe,
    months.base_close,
    {% for figure in factormart.statement_flows() + factormart.alpha_balances() + [
        'shares_outstanding_avg4', 'common_equity_avg4', 'equity_avg4', 'capital_avg4'
    ] -%}
        {{ factormart.unless_stale('months.' ~ figure, 'months.month_end') }} as {{ figure }},
    {% endfor -%}
    months.eps_3y_ago,
    months.revenue_3y_ago,
    months.shares_avg4_3y_ago,
    months.year_ago_assets,
    dividends.* exclude (security_id, month_end),
    consensus.* exclude (security_id, month_end)
from months
left join dividends on months.security_id = dividends.security_id and months.month_end = dividends.month_end
left join consensus on months.security_id = consensus.security_id and months.month_end = consensus.month_end
