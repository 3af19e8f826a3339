{# DASTD: the weighted standard deviation of one-day excess returns over a year. #}
{% macro dastd() -%}
    {%- set year = factormart.trailing_days(var('dastd_window')) -%}
    {%- set total_weight = 'sum(case when excess_return is not null then dastd_weight end) over ' ~ year -%}
    case when count(excess_return) over {{ year }} >= {{ var('dastd_min_observations') }} then
        sqrt(greatest(
            sum(dastd_weight * excess_return * excess_return) over {{ year }} / {{ total_weight }}
            - pow(sum(dastd_weight * excess_return) over {{ year }} / {{ total_weight }}, 2),
            0
        ))
    end
{%- endmacro %}
