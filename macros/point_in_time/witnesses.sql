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


{#
    For each `security_id` and `day` of `days`, the count of base shares at the stock's last trade. A count that is
    carried through a suspension may have missed a split.
#}
{% macro traded_shares(days) -%}
    with closest as materialized (
        select days.*, panel.trade_date, panel.total_shares, panel.day_index, panel.days_suspended
        from {{ days }} as days
        inner join ({{ factormart.last_trading_days() }}) as calendar on days.day = calendar.day
        inner join {{ ref('int_stock_days') }} as panel
            on days.security_id = panel.security_id and calendar.trade_date = panel.trade_date
    ),

    last_trades as (
        select security_id, day, trade_date, total_shares from closest
        where days_suspended = 0
        union all
        select closest.security_id, closest.day, panel.trade_date, panel.total_shares
        from (select * from closest where days_suspended > 0) as closest
        inner join {{ ref('int_stock_days') }} as panel
            on closest.security_id = panel.security_id and closest.day_index - closest.days_suspended = panel.day_index
    )

    select last_trades.security_id, last_trades.day, last_trades.total_shares / coalesce(splits.split_factor, 1) as shares
    from last_trades
    left join ({{ factormart.split_spans() }}) as splits
        on last_trades.security_id = splits.security_id and {{ factormart.in_span('last_trades.trade_date', 'splits') }}
{%- endmacro %}


{# Each calendar `day` from the first trading day to a month after the last, with the latest `trade_date`. #}
{% macro last_trading_days() -%}
    select trade_date, trade_date + cast(unnest(range(day_count)) as integer) as day
    from (
        select trade_date, coalesce(lead(trade_date) over (order by trade_date) - trade_date, 31) as day_count
        from {{ ref('int_calendar') }}
    ) as gaps
{%- endmacro %}
