{{ config(meta={
    'date_column': 'month_end', 'split_by': 'stock', 'row_cost': 0.1,
    'lookback': {
        'int_stock_months': '60 months', 'int_month_figures': '59 months',
        'int_relative_fcf': 0, 'int_option_quotes': 0,
    },
}) }}

-- depends_on: {{ ref('int_alpha_findings') }}
-- The formulas are in models/intermediate/alphas/families.
select *
from {{ ref('int_price_alphas') }}
inner join {{ ref('int_growth_alphas') }} using (security_id, month_end)
inner join {{ ref('int_value_alphas') }} using (security_id, month_end)
inner join {{ ref('int_quality_alphas') }} using (security_id, month_end)
inner join {{ ref('int_analyst_alphas') }} using (security_id, month_end)
left join {{ ref('int_option_alphas') }} using (security_id, month_end)
