{{ config(materialized='portable_view') }}

select
    forecasts.security_id,
    forecasts.trade_date,
    sqrt(252) * forecasts.volatility * days.specific_multiplier as specific_risk
from {{ ref('int_specific_forecasts') }} as forecasts
inner join {{ ref('int_risk_days') }} as days on forecasts.trade_date = days.trade_date
where forecasts.volatility is not null
