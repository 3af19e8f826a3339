{{ config(materialized='portable_view') }}

-- One triangle is stored, so the matrix is symmetric to the last digit.
with triangle as not materialized (
    select
        forecasts.trade_date,
        forecasts.factor_1,
        forecasts.factor_2,
        252 * forecasts.covariance * days.factor_multiplier * days.factor_multiplier as covariance
    from {{ ref('int_factor_forecasts') }} as forecasts
    inner join {{ ref('int_risk_days') }} as days on forecasts.trade_date = days.trade_date
)

select trade_date, factor_1, factor_2, covariance from triangle
union all
select trade_date, factor_2, factor_1, covariance from triangle
where factor_1 != factor_2
