{% macro in_span(date, span) -%}
    {{ date }} >= {{ span }}.valid_from and {{ date }} < {{ span }}.valid_to
{%- endmacro %}


{#
    An as-of join sorts all of its rows. Against the stock-by-day panel it is several times quicker to
    file each span under every 32-day bucket that it touches, and to join on the bucket (`span_holds`).
    `changes` has a row for each `security_id` and `valid_from`, which holds until the stock's next.
#}
{% macro spans_by_bucket(changes) -%}
    select
        spans.*,
        unnest(range(
            {{ factormart.day_bucket('greatest(spans.valid_from, batch.first_date)') }},
            {{ factormart.day_bucket('least(spans.valid_to - 1, batch.last_date)') }} + 1
        )) as bucket
    from (
        select
            *,
            lead(valid_from, 1, {{ factormart.end_of_time() }})
                over (partition by security_id order by valid_from) as valid_to
        from {{ changes }}
        where {{ factormart.in_stock_batch() }}
    ) as spans
    cross join (
        select min(trade_date) as first_date, max(trade_date) as last_date
        from {{ ref('int_calendar') }}
        where {{ factormart.in_batch() }}
    ) as batch
    where batch.first_date is not null
{%- endmacro %}


{% macro span_holds(span, day) -%}
    {{ day }}.security_id = {{ span }}.security_id
    and {{ factormart.day_bucket(day ~ '.trade_date') }} = {{ span }}.bucket
    and {{ factormart.in_span(day ~ '.trade_date', span) }}
{%- endmacro %}


{% macro day_bucket(date) -%}
    (({{ date }} - {{ factormart.beginning_of_time() }}) >> 5)
{%- endmacro %}
