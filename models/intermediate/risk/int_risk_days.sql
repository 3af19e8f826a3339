{{ config(meta={
    'date_column': 'trade_date',
    'lookback': {'int_market_exposures': 0, 'int_specific_forecasts': 0},
}) }}

with days as (
    {{ factormart.trading_days() }}
),

market as (select * from {{ ref('int_market_exposures') }}),

market_factor_risk as (
    select
        firsts.trade_date,
        sum(firsts.exposure * seconds.exposure * pairs.covariance * if(pairs.factor_1 = pairs.factor_2, 1, 2))
            as variance
    from {{ ref('int_factor_forecasts') }} as pairs
    inner join market as firsts on pairs.trade_date = firsts.trade_date and pairs.factor_1 = firsts.factor
    inner join market as seconds on pairs.trade_date = seconds.trade_date and pairs.factor_2 = seconds.factor
    group by firsts.trade_date
),

market_specific_risk as (
    select
        trade_date,
        sum(universe_cap) as market_cap,
        sum(universe_cap * volatility * universe_cap * volatility) / market_cap / market_cap as variance
    from {{ ref('int_specific_forecasts') }}
    group by trade_date
),

variances as materialized (
    select trade_date, factor_1 as factor, one_day_covariance as one_day
    from {{ ref('int_factor_forecasts') }}
    where factor_1 = factor_2
),

-- Each day's mean square of returns over the one-day volatilities forecast the day before.
biases as (
    select
        'factor' as kind,
        days.day_index,
        returns.trade_date,
        avg({{ factormart.capped_square('returns.factor_return / sqrt(variances.one_day)') }}) as squared_bias
    from {{ ref('factor_returns') }} as returns
    inner join days on returns.trade_date = days.trade_date
    inner join variances on days.previous_date = variances.trade_date and returns.factor = variances.factor
    where variances.one_day > 0 and returns.t_stat is not null
    group by days.day_index, returns.trade_date
    union all
    select 'specific', days.day_index, scores.trade_date, weighted_avg(scores.squared_bias, scores.cap)
    from {{ ref('int_specific_scores') }} as scores
    inner join days on scores.trade_date = days.trade_date
    group by days.day_index, scores.trade_date
),

terms as (
    select pow(0.5, 1 / regime_half_life) as decay
    from {{ ref('risk_parameters') }}
    where horizon = {{ factormart.sql_text(var('risk_horizon')) }} and {{ var('volatility_regime') }}::boolean
),

-- The root of their exponentially weighted mean. The days before the first count as unbiased, so that the
-- first few cannot swing the forecast on their own.
regimes as (
    select
        days.trade_date,
        biases.kind,
        pow(any_value(terms.decay), days.day_index - min(biases.day_index) + 1) / (1 - any_value(terms.decay))
            as unseen_weight,
        sqrt(
            (sum(pow(terms.decay, days.day_index - biases.day_index) * biases.squared_bias) + unseen_weight)
            / nullif(sum(pow(terms.decay, days.day_index - biases.day_index)) + unseen_weight, 0)
        ) as multiplier
    from market_factor_risk
    inner join days on market_factor_risk.trade_date = days.trade_date
    inner join biases on days.day_index >= biases.day_index
    cross join terms
    where biases.trade_date not in (select faulty.trade_date from {{ ref('int_faulty_days') }} as faulty)
    group by days.trade_date, days.day_index, biases.kind
)

select
    factors.trade_date,
    coalesce(factor_regime.multiplier, 1) as factor_multiplier,
    coalesce(specific_regime.multiplier, 1) as specific_multiplier,
    specific.market_cap,
    252 * (factors.variance * pow(factor_multiplier, 2) + specific.variance * pow(specific_multiplier, 2))
        as market_variance
from market_factor_risk as factors
left join market_specific_risk as specific on factors.trade_date = specific.trade_date
left join regimes as factor_regime on factors.trade_date = factor_regime.trade_date and factor_regime.kind = 'factor'
left join regimes as specific_regime
    on factors.trade_date = specific_regime.trade_date and specific_regime.kind = 'specific'
order by factors.trade_date
