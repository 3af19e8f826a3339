{{ config(meta={'date_column': 'trade_date', 'batch_by': 'day', 'batch_scale': 4}) }}

-- Each return over the volatility that was forecast for it at the close before.
with days as (
    select calendar.trade_date, calendar.previous_date, regimes.specific_multiplier, regimes.market_variance
    from ({{ factormart.trading_days() }}) as calendar
    inner join {{ ref('int_risk_days') }} as regimes on calendar.previous_date = regimes.trade_date
    where {{ factormart.in_batch('calendar.trade_date') }}
),

variances as (
    select * from {{ ref('factor_covariance') }}
    where {{ factormart.in_batch(lookback=1) }} and factor_1 = factor_2 and covariance > 0
),

scores (trade_date, subject_type, subject, score) as (
    select days.trade_date, 'factor', returns.factor, returns.factor_return / sqrt(variances.covariance / 252)
    from days
    inner join {{ ref('factor_returns') }} as returns on days.trade_date = returns.trade_date
    inner join variances on days.previous_date = variances.trade_date and returns.factor = variances.factor_1
    where returns.t_stat is not null
    union all
    select
        days.trade_date, 'market', 'market',
        (market.market_return - market.risk_free_return) / sqrt(nullif(days.market_variance, 0) / 252)
    from days
    inner join {{ ref('market_returns') }} as market on days.trade_date = market.trade_date
    union all
    select trade_date, kind, printf('%s_%02d', kind, number), standardized_return
    from {{ ref('int_trial_returns') }}
)

select trade_date, subject_type, subject, 1 as score_count, score as score_sum, score * score as score_squares
from scores
where score is not null
union all
select
    days.trade_date,
    'specific_size_decile' as subject_type,
    printf('size_decile_%02d', deciles.size_decile) as subject,
    deciles.score_count,
    deciles.score_sum / days.specific_multiplier as score_sum,
    deciles.score_squares / days.specific_multiplier / days.specific_multiplier as score_squares
from {{ ref('int_specific_forecasts') }} as deciles
inner join days on deciles.trade_date = days.trade_date
where {{ factormart.in_batch('deciles.trade_date') }} and deciles.size_decile is not null
