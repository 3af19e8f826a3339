{{ config(meta={'date_column': 'trade_date', 'lookback': {'int_regressions': 0}}) }}

-- So that `+factor_returns` builds them too:
-- depends_on: {{ ref('specific_returns') }}, {{ ref('regression_stats') }}
select
    trade_date,
    case when factor_type = 'industry' then {{ factormart.industry_factor('factor') }} else factor end as factor,
    factor_type,
    factor_return,
    t_stat,
    variance_inflation
from ({{ factormart.regression_factors(ref('int_regressions')) }})
where factor_return is not null
order by trade_date
