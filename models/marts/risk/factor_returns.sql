{{ config(meta={'date_column': 'trade_date'}) }}

select
    trade_date,
    case when factor_type = 'industry' then {{ factormart.industry_factor('factor') }} else factor end as factor,
    factor_type,
    factor_return,
    t_stat,
    variance_inflation
from {{ ref('int_regressions') }}
where {{ factormart.in_batch() }} and factor_return is not null
order by trade_date
