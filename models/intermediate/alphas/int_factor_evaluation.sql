{{ config(meta={'date_column': 'ended_on', 'batch_by': 'day', 'batch_scale': 6}) }}

-- Rows are dated by the end of their horizon, so a day inside a month leaves nothing to recompute.
-- `evaluate_own_factors` adds the analysts' factors after each build.
{% set factor_values %}
    select alphas.*, exposures.* exclude (security_id, trade_date, industry, in_universe)
    from {{ ref('alpha_factors') }} as alphas
    inner join {{ ref('exposures') }} as exposures
        on alphas.security_id = exposures.security_id and alphas.month_end = exposures.trade_date
    where exposures.trade_date in (select wanted.month_end from wanted)
{% endset %}

{% set names = factormart.evaluated_names() %}

{{ factormart.evaluate_factors(factor_values, dict(zip(names, names)), ref('int_months'), ref('int_stock_months')) }}
