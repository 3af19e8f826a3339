{{ config(meta={'date_column': 'trade_date', 'batch_by': 'day', 'batch_scale': 2}) }}

-- One pass gives each stock's forecast, and the sums over stocks that would otherwise take another.
with days as ({{ factormart.trading_days() }}),

first_forecast as (
    select trade_date from {{ ref('regression_stats') }}
    qualify row_number() over (order by trade_date) = {{ var('risk_min_history') }}
),

exposures as (
    select stocks.*, days.day_index
    from {{ ref('exposures') }} as stocks
    inner join days on stocks.trade_date = days.trade_date
    where
        {{ factormart.in_batch('stocks.trade_date', lookback=1) }}
        and days.trade_date >= (select first_forecast.trade_date from first_forecast)
        and stocks.market_cap is not null
),

cross_sections as (
    select
        exposures.trade_date,
        list({
            'security_id': exposures.security_id,
            'universe_cap': case when exposures.in_universe then exposures.weight_cap end,
            'own': history.own,
            'weight': history.weight,
            'next_return': history.next_return,
            'weight_cap': exposures.weight_cap,
            'industry': exposures.industry,
            {{ factormart.style_fields('exposures') }}
        }) as stocks
    from exposures
    left join {{ ref('int_own_specific_risk') }} as history
        on exposures.security_id = history.security_id and exposures.day_index = history.day_index
    group by exposures.trade_date
),

-- The structural blend and shrinkage: python_udfs/specific_risk.py
forecasts as materialized (
    select
        trade_date,
        unnest(
            specific_forecasts(
                stocks, {{ var('structural_blend') }}::boolean,
                case when {{ var('specific_shrinkage') }}::boolean then {{ factormart.risk_parameter('shrinkage') }} else 0 end
            ),
            recursive := true
        )
    from cross_sections
),

deciles as (
    select
        trade_date,
        size_decile,
        sum(universe_cap) as cap,
        sum(universe_cap * volatility * universe_cap * volatility) as cap_variance,
        count(next_return) as score_count,
        sum(next_return / volatility) as score_sum,
        sum(next_return / volatility * next_return / volatility) as score_squares,
        sum(universe_cap * {{ factormart.capped_square('next_return / volatility') }})
            filter (where next_return is not null) as weighted_squares,
        sum(universe_cap) filter (where next_return is not null) as scored_cap
    from forecasts
    where universe_cap is not null and volatility is not null
    group by trade_date, size_decile
)

select trade_date, security_id, volatility from forecasts
union all by name
select trade_date, sum(cap) as market_cap, sum(cap_variance) / sum(cap) / sum(cap) as market_specific_variance
from deciles
group by trade_date
union all by name
-- A forecast is scored on the day of the return that it was for.
select days.next_date as trade_date, deciles.* exclude (trade_date, cap, cap_variance)
from deciles
inner join days on deciles.trade_date = days.trade_date
where deciles.score_count > 0
