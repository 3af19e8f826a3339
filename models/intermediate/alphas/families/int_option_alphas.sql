{{ config(materialized='ephemeral') }}

select
    security_id,
    month_end,
    case when count(volatility) = 2 and not ({{ var('input_repairs') }} and {{ factormart.volatilities_clash() }})
        then avg(volatility)
    end as implied_volatility,
    sum(open_interest) filter (option_type = 'put')
    / nullif(sum(open_interest) filter (option_type = 'call'), 0) as put_call_ratio
from {{ ref('int_option_quotes') }}
group by security_id, month_end
