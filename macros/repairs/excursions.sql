{# Whether `ratio` is further from 1 than `factor` times, either way. #}
{% macro is_beyond(ratio, factor) -%}
    coalesce({{ ratio }} not between 1 / ({{ factor }}) and {{ factor }}, false)
{%- endmacro %}


{#
    Pairs each jump that cannot be trusted with the jump that takes it back, so that the way back is not taken for a
    new fault. `jumps` has a row for each jump of a `series`, with `ratio`, `is_break`, `day_index`, `last_day_index`
    and `trusted_from`, the day from which the new level stands. The query adds:

    opens      the row leaves the trusted level
    closes     the row returns to it
    closed_on  for a row that opens, the day_index of the row that closes, if any
#}
{% macro excursions(jumps, series) -%}
    with reversals as (
        select
            *,
            row_number() over history as position,
            coalesce(
                lag(is_break) over history and last_day_index < lag(trusted_from) over history
                and abs(ln(ratio * lag(ratio) over history)) < abs(ln(lag(ratio) over history)) / 2,
                false
            ) as reverses
        from {{ jumps }}
        window history as (partition by {{ series }} order by day_index)
    ),

    -- In a run of reversals, every second one leaves again.
    returns as (
        select
            *,
            (position - max(position) filter (not reverses) over history) % 2 = 1 as closes
        from reversals
        window history as (partition by {{ series }} order by day_index)
    )

    select
        * exclude (position, reverses),
        is_break and not closes as opens,
        case when lead(closes) over history then lead(day_index) over history end as closed_on
    from returns
    window history as (partition by {{ series }} order by day_index)
{%- endmacro %}
