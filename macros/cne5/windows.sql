{#
    The `days` trading days that end `lag` days ago; the panel has a row for each. A row that is read
    only as history for the batch gets the shortest frame, as its result is dropped. A full build has
    no such rows, and the first branch makes its frame a constant. sqlfluff cannot parse such a frame.
#}
{% macro trailing_days(days, lag=0) -%}
    (
        partition by stock order by day_index
        rows between case
            when {{ factormart.batch_start() }} <= {{ factormart.beginning_of_time() }} then {{ days }} - 1
            when trade_date >= {{ factormart.batch_start() }} then {{ days }} - 1
            else 0
        end + {{ lag }} preceding and {{ lag }} preceding
    )
{%- endmacro %}


{#
    Proportional to 0.5 ^ (age / half_life) whichever day is today, so an exponentially weighted sum is
    a plain window sum. Counting from the middle of the calendar keeps it within a double's range.
#}
{% macro day_weight(half_life) -%}
    case
        when max(day_index) over () > 1800 * {{ half_life }}
            then error('A half-life of ' || {{ half_life }} || ' days is too short for so long a history.')
        else pow(2, (day_index - max(day_index) over () // 2) / {{ half_life }})
    end
{%- endmacro %}
