{# RSTR: the weighted mean of excess log returns over two years, without the latest month. #}
{% macro rstr() -%}
    {%- set window, lag, half_life = var('rstr_window'), var('rstr_lag'), var('rstr_half_life') -%}
    {#- Every day after the first has a return, so the weights are a geometric series. -#}
    {%- set observations = 'least(days_priced_before - ' ~ lag ~ ', ' ~ window ~ ')' -%}
    case when {{ observations }} >= {{ var('rstr_min_observations') }} then
        sum(rstr_weight * excess_log_return) over {{ factormart.trailing_days(window, lag) }}
        / (
            rstr_weight * pow(0.5, {{ lag }} / {{ half_life }})
            * (1 - pow(0.5, {{ observations }} / {{ half_life }})) / (1 - pow(0.5, 1 / {{ half_life }}))
        )
    end
{%- endmacro %}
