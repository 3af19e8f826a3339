{#
    RSTR: the weighted mean of excess log returns over two years, without the latest month. A day of age a
    weighs 0.5 ^ (a / half_life), which is 2 ^ (its day_number / half_life) over today's.
#}
{% macro momentum() -%}
    {%- set window, lag, half_life = var('rstr_window') | int, var('rstr_lag') | int, var('rstr_half_life') -%}
    {%- set observations = 'least(days_priced_before - ' ~ lag ~ ', ' ~ window ~ ')' -%}
    case
        when abs(day_number) > 900 * {{ half_life }}
            then error('A half-life of {{ half_life }} days is too short for so long a history.')
        when {{ observations }} >= {{ var('rstr_min_observations') }}
            then sum(pow(2, day_number / {{ half_life }}) * excess_log_return)
                over (history rows between {{ lag + window - 1 }} preceding and {{ lag }} preceding)
            -- The sum of the weights. Every day after a stock's first has a return, so it is a geometric series.
            / pow(2, (day_number - {{ lag }}) / {{ half_life }})
            / (1 - pow(0.5, {{ observations }} / {{ half_life }})) * (1 - pow(0.5, 1 / {{ half_life }}))
    end as rstr
{%- endmacro %}
