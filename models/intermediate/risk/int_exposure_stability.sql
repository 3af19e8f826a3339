{{ config(meta={'date_column': 'trade_date', 'batch_by': 'day', 'batch_scale': 10}) }}

-- On every 21st trading day, each style's weighted correlation with itself 21 days before.
with days as (
    select trade_date, day_index from {{ ref('int_calendar') }}
    where day_index % 21 = 0 and {{ factormart.in_batch(lookback=21) }}
),

exposures as materialized (
    select stocks.security_id, days.*, sqrt(stocks.weight_cap) as weight, {{ factormart.style_names() | join(', ') }}
    from {{ ref('exposures') }} as stocks
    inner join days on stocks.trade_date = days.trade_date
    where stocks.in_universe and {{ factormart.in_batch('stocks.trade_date', lookback=21) }}
),

correlations as (
    select
        later.trade_date,
        {% for style in factormart.style_names() -%}
            {{ factormart.weighted_correlation('later.' ~ style, 'earlier.' ~ style, 'later.weight') }}
                as {{ style }}{{ ',' if not loop.last }}
        {% endfor %}
    from exposures as later
    inner join exposures as earlier
        on later.security_id = earlier.security_id and later.day_index = earlier.day_index + 21
    group by later.trade_date
)

select * from correlations unpivot (stability for factor in ({{ factormart.style_names() | join(', ') }}))
