{% macro in_span(date, span) -%}
    {{ date }} >= {{ span }}.valid_from and {{ date }} < {{ span }}.valid_to
{%- endmacro %}


{#
    `changes` has a row for each `security_id` and `valid_from`, which holds until the stock's next. This lists
    it under each month in which it holds, for `holds_on` to join by. An as-of join gives the same rows, but
    sorts the whole panel: 20 CPU seconds against 5 on 11.8 million stock-days.
#}
{% macro spans(changes) -%}
    select
        spans.*,
        unnest(range(
            {{ factormart.month_number('greatest(spans.valid_from, days.first_date)') }},
            {{ factormart.month_number('least(spans.valid_to - 1, days.last_date)') }} + 1
        )) as month_number
    from (
        select
            *,
            lead(valid_from, 1, {{ factormart.end_of_time() }})
                over (partition by security_id order by valid_from) as valid_to
        from {{ changes }}
    ) as spans
    cross join (select min(trade_date) as first_date, max(trade_date) as last_date from {{ ref('int_calendar') }}) as days
{%- endmacro %}


{% macro holds_on(span, day) -%}
    {{ day }}.security_id = {{ span }}.security_id
    and {{ factormart.month_number(day ~ '.trade_date') }} = {{ span }}.month_number
    and {{ factormart.in_span(day ~ '.trade_date', span) }}
{%- endmacro %}


{# Months of 32 days, which need no calendar arithmetic. #}
{% macro month_number(date) -%}
    (({{ date }} - {{ factormart.beginning_of_time() }}) >> 5)
{%- endmacro %}
