{{ config(meta={
    'date_column': 'trade_date', 'split_by': 'day', 'row_cost': 0.2,
    'lookback': {'int_specific_forecasts': 1, 'specific_returns': 0},
}) }}

-- The universe's specific returns over the forecasts of the day before, summed by size decile.
with days as (
    {{ factormart.trading_days() }}
),

scores as (
    select
        returns.trade_date,
        forecasts.size_decile,
        forecasts.universe_cap,
        returns.specific_return / forecasts.volatility as score,
        returns.specific_return / forecasts.one_day_volatility as one_day_score
    from {{ ref('int_specific_forecasts') }} as forecasts
    inner join days on forecasts.trade_date = days.trade_date
    inner join {{ ref('specific_returns') }} as returns
        on forecasts.security_id = returns.security_id and days.next_date = returns.trade_date
    where forecasts.universe_cap is not null
)

select
    trade_date,
    size_decile,
    count(*) as score_count,
    sum(score) as score_sum,
    sum(score * score) as score_squares,
    sum(universe_cap) as cap,
    sum(universe_cap * {{ factormart.capped_square('one_day_score') }}) / cap as squared_bias
from scores
group by trade_date, size_decile
