{% macro month_index(date) -%}
    cast(12 * year({{ date }}) + month({{ date }}) as integer)
{%- endmacro %}


{# Over a window named `history`. NULL if that month has no row. #}
{% macro months_ago(value, months) -%}
    case when lag(month_index, {{ months }}) over history = month_index - {{ months }}
        then lag({{ value }}, {{ months }}) over history
    end
{%- endmacro %}


{# A stock's last `months` rows. One that is not `is_whole` has no result, and gets the shortest frame. #}
{% macro trailing_months(months, is_whole) -%}
    (
        partition by security_id order by month_index
        rows between case when {{ is_whole }} then {{ months }} - 1 else 0 end preceding and current row
    )
{%- endmacro %}


{#
    Each row of `changes` once for every `month_end` at which it is the stock's latest (of its
    `per`), up to its `last_day`. Filing rows by month is several times quicker than an as-of join.
#}
{% macro in_force_at_month_ends(changes, first_day, last_day, per=none) -%}
    select filed.* exclude (in_force_until, first_month, last_month), month_ends.month_end
    from (
        select
            *,
            unnest(range(
                greatest({{ factormart.month_index(first_day) }}, bounds.first_month),
                least({{ factormart.month_index('in_force_until') }}, bounds.last_month) + 1
            )) as month_index
        from (
            select
                *,
                least(
                    lead({{ first_day }}) over (partition by security_id{{ ', ' ~ per if per }} order by {{ first_day }}) - 1,
                    {{ last_day }}
                ) as in_force_until
            from {{ changes }}
        )
        cross join (
            select min(month_index) as first_month, max(month_index) as last_month
            from {{ ref('int_months') }}
        ) as bounds
        where bounds.first_month is not null
    ) as filed
    inner join {{ ref('int_months') }} as month_ends on filed.month_index = month_ends.month_index
    where month_ends.month_end between filed.{{ first_day }} and filed.in_force_until
{%- endmacro %}


{# Matches a fiscal quarter across tables. A 13-week quarter may end a few days into the next month. #}
{% macro quarter_label(period_end) -%}
    (4 * year({{ period_end }} - 10) + quarter({{ period_end }} - 10))
{%- endmacro %}


{# The earliest day on which a quarter may have begun. One that is counted in weeks may have 14. #}
{% macro quarter_start(period_end) -%}
    case
        when {{ period_end }} = last_day({{ period_end }}) then cast({{ period_end }} + 1 - interval 3 month as date)
        else {{ period_end }} - 97
    end
{%- endmacro %}
