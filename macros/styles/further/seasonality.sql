{# The mean excess log return of the coming 21 days in the last five years, and at least two. Heston and Sadka 2008. #}
{% macro style_seasonality_windows() -%}
    case when days_priced_before >= 2 * 252 then (
        {% for days in range(252, 5 * 252 + 1, 252) -%}
            case
                when days_priced_before < {{ days }} then 0
                else sum(excess_log_return) over (history rows between {{ days - 1 }} preceding and {{ days - 21 }} preceding)
            end {{ '+' if not loop.last }}
        {% endfor -%}
    ) / least(days_priced_before // 252, 5) end as season
{%- endmacro %}


{% macro style_seasonality_days() %}1259{% endmacro %}
