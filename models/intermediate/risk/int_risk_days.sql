{{ config(meta={'date_column': 'trade_date'}) }}

with days as (
    {{ factormart.trading_days() }}
),

specific as (select * from {{ ref('int_specific_forecasts') }} where security_id is null),

variances as (select * from {{ ref('int_factor_forecasts') }} where factor_1 = factor_2),

-- Each day's mean squared return over the forecast of the day before.
factor_biases as (
    select
        days.day_index,
        avg({{ factormart.capped_square('returns.factor_return / sqrt(variances.covariance)') }}) as squared_bias
    from {{ ref('factor_returns') }} as returns
    inner join days on returns.trade_date = days.trade_date
    inner join variances on days.previous_date = variances.trade_date and returns.factor = variances.factor_1
    where variances.covariance > 0 and returns.t_stat is not null
    group by days.day_index
),

specific_biases as (
    select days.day_index, sum(specific.weighted_squares) / sum(specific.scored_cap) as squared_bias
    from specific
    inner join days on specific.trade_date = days.trade_date
    where specific.size_decile is not null
    group by days.day_index
),

forecast_days as (
    select * from days
    where {{ factormart.in_batch() }} and trade_date in (select variances.trade_date from variances)
),

factor_regime as (
    {{ factormart.regime_multipliers('forecast_days', 'factor_biases') }}
),

specific_regime as (
    {{ factormart.regime_multipliers('forecast_days', 'specific_biases') }}
),

market as (select * from {{ ref('int_market_exposures') }} where {{ factormart.in_batch() }} and exposure != 0),

market_factor_risk as (
    select
        pairs.trade_date,
        sum(firsts.exposure * seconds.exposure * pairs.covariance * if(pairs.factor_1 = pairs.factor_2, 1, 2))
            as variance
    from {{ ref('int_factor_forecasts') }} as pairs
    inner join market as firsts on pairs.trade_date = firsts.trade_date and pairs.factor_1 = firsts.factor
    inner join market as seconds on pairs.trade_date = seconds.trade_date and pairs.factor_2 = seconds.factor
    where {{ factormart.in_batch('pairs.trade_date') }}
    group by pairs.trade_date
)

select
    forecast_days.trade_date,
    coalesce(factor_regime.multiplier, 1) as factor_multiplier,
    coalesce(specific_regime.multiplier, 1) as specific_multiplier,
    specific.market_cap,
    252 * (
        market_factor_risk.variance * pow(factor_multiplier, 2)
        + specific.market_specific_variance * pow(specific_multiplier, 2)
    ) as market_variance
from forecast_days
left join factor_regime on forecast_days.day_index = factor_regime.day_index
left join specific_regime on forecast_days.day_index = specific_regime.day_index
left join specific on forecast_days.trade_date = specific.trade_date and specific.market_cap is not null
left join market_factor_risk on forecast_days.trade_date = market_factor_risk.trade_date
order by forecast_days.trade_date
