{{ config(materialized='portable_view') }}

-- Each day, with what was forecast at the close before.
with days as (
    select calendar.trade_date, forecasts.specific_multiplier, forecasts.market_variance
    from ({{ factormart.trading_days() }}) as calendar
    inner join {{ ref('int_risk_days') }} as forecasts on calendar.previous_date = forecasts.trade_date
),

scores as (
    select trade_date, subject_type, subject, score_count, score_sum, score_squares
    from {{ ref('int_trial_scores') }}
    where horizon = 1
    union all
    select
        days.trade_date,
        'market' as subject_type,
        'market' as subject,
        1 as score_count,
        (market.market_return - market.risk_free_return) / sqrt(days.market_variance / 252) as score_sum,
        score_sum * score_sum as score_squares
    from days
    inner join {{ ref('market_returns') }} as market on days.trade_date = market.trade_date
    where days.market_variance > 0 and market.market_return is not null
    union all
    select
        days.trade_date,
        'specific_size_decile' as subject_type,
        printf('size_decile_%02d', deciles.size_decile) as subject,
        deciles.score_count,
        deciles.score_sum / days.specific_multiplier as score_sum,
        deciles.score_squares / pow(days.specific_multiplier, 2) as score_squares
    from days
    inner join {{ ref('int_specific_scores') }} as deciles on days.trade_date = deciles.trade_date
)

{{ factormart.bias_by_period('scores') }}
