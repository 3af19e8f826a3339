{{ config(meta={'date_column': 'trade_date', 'batch_by': 'day', 'batch_scale': 2}) }}

-- One pass gives each stock's forecast, and the sums over stocks that would otherwise take another.
with days as (
    {{ factormart.trading_days() }}
),

first_forecast as (
    select trade_date from {{ ref('regression_stats') }}
    qualify row_number() over (order by trade_date) = {{ var('risk_min_history') }}
),

stocks as (
    {{ factormart.numbered_stocks() }}
),

cross_sections as (
    select
        exposures.trade_date,
        list({
            'security_id': exposures.security_id,
            'weight_cap': exposures.weight_cap,
            'in_universe': exposures.in_universe,
            'stock': stocks.stock,
            'industry': exposures.industry,
            {{ factormart.style_fields('exposures') }}
        }) as stocks
    from {{ ref('exposures') }} as exposures
    inner join stocks on exposures.security_id = stocks.security_id
    where
        {{ factormart.in_batch('exposures.trade_date', lookback=1) }}
        and exposures.trade_date >= (select first_forecast.trade_date from first_forecast)
        and exposures.market_cap is not null
    group by exposures.trade_date
),

histories as (
    select days.trade_date, own.stocks
    from {{ ref('int_own_specific_risk') }} as own
    inner join days on own.day_index = days.day_index
),

-- The structural blend and shrinkage: python_udfs/specific_risk.py
forecasts as materialized (
    select
        cross_sections.trade_date,
        unnest(
            specific_forecasts(
                cross_sections.stocks, histories.stocks, {{ var('structural_blend') }}::boolean,
                if({{ var('specific_shrinkage') }}::boolean, {{ factormart.risk_parameter('shrinkage') }}, 0)
            ),
            recursive := true
        )
    from cross_sections
    inner join histories on cross_sections.trade_date = histories.trade_date
),

deciles as (
    select
        trade_date,
        size_decile,
        sum(weight_cap) as cap,
        sum(weight_cap * volatility * weight_cap * volatility) as cap_variance,
        count(next_return) as score_count,
        sum(next_return / volatility) as score_sum,
        sum(next_return / volatility * next_return / volatility) as score_squares,
        sum(weight_cap * {{ factormart.capped_square('next_return / volatility') }})
            filter (where next_return is not null) as weighted_squares,
        sum(weight_cap) filter (where next_return is not null) as scored_cap
    from forecasts
    where in_universe and volatility is not null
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
