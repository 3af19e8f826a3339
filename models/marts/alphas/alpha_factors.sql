{{ config(meta={'date_column': 'month_end', 'batch_by': 'stock', 'batch_scale': 12}) }}

-- depends_on: {{ ref('int_alpha_findings') }}
-- The formulas are in models/intermediate/alphas/families.
select *
from {{ ref('int_price_alphas') }}
inner join {{ ref('int_growth_alphas') }} using (security_id, month_end)
inner join {{ ref('int_value_alphas') }} using (security_id, month_end)
inner join {{ ref('int_quality_alphas') }} using (security_id, month_end)
inner join {{ ref('int_analyst_alphas') }} using (security_id, month_end)
left join {{ ref('int_option_alphas') }} using (security_id, month_end)
