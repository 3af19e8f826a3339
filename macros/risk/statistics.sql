{# A return of more than ten forecast deviations counts as ten, so one bad price cannot set the regime. #}
{% macro capped_square(standardized_return) -%}
    least(({{ standardized_return }}) * ({{ standardized_return }}), 100)
{%- endmacro %}


{# The rows that a day counts toward in a summary: the whole history and its year. #}
{% macro periods(date_column='trade_date') -%}
    unnest(['all', cast(year({{ date_column }}) as varchar)])
{%- endmacro %}


{# The root of a variance. Where it should be 0, rounding leaves a trace that the root would magnify. #}
{% macro volatility(variance) -%}
    sqrt(case when {{ variance }} < 1e-14 then 0 else {{ variance }} end)
{%- endmacro %}


{#
    The standard deviation of scores by subject and period, from rows of their count, sum and sum of squares.
    Scores whose days overlap say less: `overlap` is how many of them are worth one of their own.
#}
{% macro bias_by_period(scores, overlap=1) -%}
    select
        subject_type,
        subject,
        period,
        min(trade_date) as first_date,
        max(trade_date) as last_date,
        count(*) as day_count,
        sqrt(greatest(sum(score_squares) - pow(sum(score_sum), 2) / sum(score_count), 0) / (sum(score_count) - 1))
            as bias_statistic,
        1 - sqrt(2 * {{ overlap }} / day_count) as lower_bound,
        1 + sqrt(2 * {{ overlap }} / day_count) as upper_bound
    from (select *, {{ factormart.periods() }} as period from {{ scores }}) as dated
    group by subject_type, subject, period
    having day_count > {{ overlap }}
{%- endmacro %}
