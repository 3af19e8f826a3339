{{ config(materialized='ephemeral') }}

-- A yearly rate does not leap ten points beyond its last five values, and is not over 100%.
select
    *,
    abs(annual_rate) >= 1 or abs(annual_rate) > 0.1 + coalesce(
        median(abs(annual_rate)) over (order by effective_on rows between 5 preceding and 1 preceding),
        abs({{ var('risk_free_rate') }})
    ) as is_impossible
from {{ ref('stg_risk_free') }}
