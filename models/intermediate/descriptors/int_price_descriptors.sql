{{ config(meta={
    'date_column': 'trade_date', 'split_by': 'stock', 'row_cost': 2.5, 'compressed_numbers': [],
    'lookback': {'int_stock_days': factormart.history_days()},
}) }}

-- The descriptors that come from a stock's own history. Each family is a file in macros/descriptors.
with windows as (
    select
        security_id,
        trade_date,
        is_covered,
        is_trading,
        in_universe,
        market_cap,
        weight_cap,
        stock_return,
        one_day_return,
        day_number,
        excess_return,
        market_excess_return,
        excess_log_return,
        {% for further in factormart.further_styles('windows').values() -%}
            {{ further }},
        {% endfor -%}
        {{ factormart.momentum() }},
        {{ factormart.liquidity() }}
    from {{ ref('int_daily_returns') }}
    window history as (partition by security_id order by day_number)
),

-- A UDF takes a whole stock at once, with each column as a list.
stocks as (
    select security_id, list(columns(* exclude (security_id)))
    from windows
    group by security_id
),

fitted as (
    select
        * exclude (day_number, excess_return, market_excess_return, excess_log_return),
        {{ factormart.beta_and_volatility() }} as fit
    from stocks
),

-- Unnesting the call itself would run it once for each field.
lists as (select * exclude (fit), unnest(fit) from fitted),

days as (select security_id, unnest(columns(* exclude (security_id))) from lists)

select * exclude (is_covered) from days
where is_covered
-- Every later step reads a range of days.
order by trade_date
