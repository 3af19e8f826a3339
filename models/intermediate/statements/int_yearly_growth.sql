{{ config(meta={'date_column': 'known_from', 'news_in': 'int_periods', 'lookback': {'int_periods': 'all'}}) }}

-- SGRO, EGRO and the last reported fiscal year, as they stood after each yearly report or restatement.
select
    security_id,
    known_from,
    {{ factormart.growth_slope('sales_per_share') }} as sgro,
    max(period_end) filter (sales_per_share is not null) as sgro_period_end,
    {{ factormart.growth_slope('earnings_per_share') }} as egro,
    max(period_end) filter (earnings_per_share is not null) as egro_period_end,
    max(period_end) filter (is_reported) as last_year_period_end,
    arg_max_null(net_income, fiscal_year) filter (is_reported) as last_year_net_income
from {{ ref('int_fiscal_years') }}
group by security_id, known_from
