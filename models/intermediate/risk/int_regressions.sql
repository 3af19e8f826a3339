{{ config(meta={
    'date_column': 'trade_date', 'split_by': 'day', 'row_cost': 2, 'compressed_numbers': [],
    'lookback': {'exposures': 1, 'int_price_descriptors': 0},
}) }}

-- Each day's excess returns regressed on the exposures of the day before, over that day's universe.
with days as (
    select trade_date, risk_free_return, lag(trade_date) over (order by trade_date) as previous_date
    from {{ ref('int_calendar') }}
),

returns as (
    select
        stocks.security_id,
        stocks.trade_date,
        days.previous_date,
        stocks.one_day_return - days.risk_free_return as excess_return
    from {{ ref('int_price_descriptors') }} as stocks
    inner join days on stocks.trade_date = days.trade_date
    where stocks.one_day_return is not null
),

cross_sections as (
    select
        returns.trade_date,
        list(returns.security_id) as security_ids,
        struct_pack(
            excess_return := list(returns.excess_return),
            industry := list(exposures.industry),
            universe_cap := list(case when exposures.in_universe then exposures.weight_cap end)
        ) as stocks,
        struct_pack(
            {% for name in factormart.style_names() -%}
                "{{ name }}" := list(exposures."{{ name }}"){{ ',' if not loop.last }}
            {% endfor %}
        ) as styles
    from {{ ref('exposures') }} as exposures
    inner join returns on exposures.security_id = returns.security_id and exposures.trade_date = returns.previous_date
    where exposures.market_cap is not null
    group by returns.trade_date
),

-- python_udfs/cross_sections/regression.py
fits as (
    select trade_date, security_ids, daily_regression(stocks, styles, {{ var('min_cross_section') }}) as fit
    from cross_sections
)

-- The factors' results ride on each day's first row, which spares a second regression for them.
select
    trade_date,
    unnest(security_ids) as security_id,
    unnest(fit.specific_returns) as specific_return,
    unnest([fit.factors]) as factors
from fits
