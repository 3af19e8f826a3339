{# How many times larger one figure is than the other. Infinite if one is 0 or their signs differ. #}
{% macro times_apart(one, other) -%}
    case
        when ({{ one }}) * ({{ other }}) > 0 then greatest(({{ one }}) / ({{ other }}), ({{ other }}) / ({{ one }}))
        when {{ one }} = {{ other }} then 1
        when {{ one }} != {{ other }} then cast('inf' as double)
    end
{%- endmacro %}


{# A stock has few splits, so joining these spans is far quicker than the sort behind an as-of join. #}
{% macro split_spans() -%}
    select
        security_id,
        split_factor,
        ex_date as valid_from,
        lead(ex_date, 1, {{ factormart.end_of_time() }}) over (partition by security_id order by ex_date) as valid_to
    from {{ ref('int_splits') }}
{%- endmacro %}


{# Each calendar `day` from the first trading day to a month after the last, with the latest `trade_date`. #}
{% macro last_trading_days() -%}
    select trade_date, trade_date + cast(unnest(range(day_count)) as integer) as day
    from (
        select trade_date, coalesce(lead(trade_date) over (order by trade_date) - trade_date, 31) as day_count
        from {{ ref('int_calendar') }}
    ) as gaps
{%- endmacro %}
