{#
    How factors did over the horizons that end in the batch: a row for each month, factor and
    horizon, and one for each quantile. `factor_values` is a query with `security_id`, `month_end` and the
    `columns`, given by factor name. It may limit itself to the month ends in `wanted`.
#}
{% macro evaluate_factors(factor_values, columns, months, stock_months) -%}
    {%- set horizons = [1, 3, 6, 12] -%}
    with months as (
        select *, row_number() over (order by month_index) as place from {{ months }}
    ),

    horizons as (
        select first_month.month_index, first_month.month_end, horizon.months, last_month.month_end as ended_on
        from months as first_month
        cross join unnest({{ horizons }}) as horizon (months)
        -- A horizon across a month that the prices lack has no return.
        inner join months as last_month
            on first_month.month_index + horizon.months = last_month.month_index
            and first_month.place + horizon.months = last_month.place
        where not last_month.is_running_month and {{ factormart.in_batch('last_month.month_end') }}
    ),

    -- A year of months goes to Python at a time, with the month before for turnover.
    wanted as (
        select months.month_index, months.month_end, starts.month_index // 12 as part, bool_or(back = 0) as is_scored
        from horizons as starts
        cross join unnest([0, 1]) as lags (back)
        inner join months on starts.month_index - back = months.month_index
        where back = 0 or starts.months = 1
        group by all
    ),

    -- A stock that is suspended or gone stays at its last price.
    outcomes as (
        select
            security_id,
            month_end,
            coalesce(industry, 'Unclassified') as industry,
            market_cap,
            weight_cap,
            {% for horizon in horizons -%}
                {{ 'growth_' ~ loop.previtem if not loop.first else 1 }}
                {%- for month in range((loop.previtem or 0) + 1, horizon + 1) %}
                    * lead(total_growth, {{ month }}, 1) over history
                {%- endfor %} as growth_{{ horizon }}{{ ',' if not loop.last }}
            {% endfor %}
        from {{ stock_months }}
        where month_end between (select min(wanted.month_end) from wanted) and {{ factormart.batch_end() }}
        window history as (partition by security_id order by month_index)
        qualify in_universe
    ),

    factor_values as ({{ factor_values }}
    ),

    parts as (
        select
            list({
                'month_index': wanted.month_index,
                'is_scored': wanted.is_scored,
                'security_id': outcomes.security_id,
                'industry': outcomes.industry,
                'market_cap': outcomes.market_cap,
                'weight_cap': outcomes.weight_cap,
                {% for horizon in horizons %}'growth_{{ horizon }}': outcomes.growth_{{ horizon }}, {% endfor %}
                'factors': [{% for column in columns.values() %}factor_values.{{ column }}{{ ', ' if not loop.last }}{% endfor %}]
            }) as stock_months
        from outcomes
        inner join wanted on outcomes.month_end = wanted.month_end
        left join factor_values
            on outcomes.security_id = factor_values.security_id and outcomes.month_end = factor_values.month_end
        group by wanted.part
    ),

    -- python_udfs/factor_scores.py
    scores as (
        select
            unnest(
                factor_scores(stock_months, {{ var('clip_mads') }}, {{ var('clip_stdevs') }}, {{ var('min_cross_section') }}),
                recursive := true
            )
        from parts
    )

    select
        horizons.month_end,
        horizons.ended_on,
        [{% for name in columns %}{{ factormart.sql_text(name) }}{{ ', ' if not loop.last }}{% endfor %}][scores.factor_number + 1]
            as factor,
        scores.* exclude (month_index, factor_number) replace (nullif(scores.quantile, 0) as quantile)
    from scores
    inner join horizons on scores.month_index = horizons.month_index and scores.horizon_months = horizons.months
{%- endmacro %}
