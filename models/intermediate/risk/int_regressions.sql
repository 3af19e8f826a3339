{{ config(meta={
    'date_column': 'trade_date', 'batch_by': 'day', 'small_batches': true, 'max_batch_rows': 1400000,
    'compressed_numbers': [],
}) }}

-- One pass gives the stocks' specific returns and, on one of each day's rows, the factors' returns.
with days as (
    {{ factormart.trading_days() }}
),

exposures as (
    select * from {{ ref('exposures') }}
    where {{ factormart.in_batch(lookback=1) }} and market_cap is not null
),

returns as (
    select
        stocks.security_id,
        stocks.trade_date,
        days.previous_date,
        stocks.one_day_return - days.risk_free_return as excess_return
    from {{ ref('int_descriptors') }} as stocks
    inner join days on stocks.trade_date = days.trade_date
    where {{ factormart.in_batch('stocks.trade_date') }} and stocks.one_day_return is not null
),

cross_sections as (
    select
        returns.trade_date,
        list({
            'security_id': exposures.security_id,
            'excess_return': returns.excess_return,
            'industry': exposures.industry,
            'universe_cap': case when exposures.in_universe then exposures.weight_cap end,
            {{ factormart.style_fields('exposures') }}
        }) as stocks
    from exposures
    inner join returns on exposures.security_id = returns.security_id and exposures.trade_date = returns.previous_date
    group by returns.trade_date
),

-- python_udfs/factor_regression.py
fits as (
    select trade_date, daily_regression(stocks, {{ var('min_cross_section') }}) as fit
    from cross_sections
)

select trade_date, unnest(fit.stocks, recursive := true), unnest([fit.factors]) as factors
from fits
