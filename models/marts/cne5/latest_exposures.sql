{{ config(materialized='portable_view') }}

with exposures as (
    select * from {{ ref('exposures') }}
    where trade_date = (select max(market.trade_date) from {{ ref('market_returns') }} as market)
)

select exposures.security_id, securities.name, exposures.* exclude (security_id)
from exposures
left join {{ ref('stg_securities') }} as securities on exposures.security_id = securities.security_id
