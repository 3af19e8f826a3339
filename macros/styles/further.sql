{#
    A further style is a file in macros/styles/further, with any of these macros (docs/styles.md):

    style_NAME_windows  columns over a stock's days, as the window `history` of int_daily_returns
    style_NAME_days     how many trading days those look back
    style_NAME_figures  a query of `security_id`, `valid_from` and figures, which hold until the stock's next row
    style_NAME_ratios   columns from a day (`days`) and the figures that hold on it (NAME)

    This gives {style: SQL} for one of the four. It goes by the setting alone, so that dbt sees the models
    that a style reads while it parses.
#}
{% macro further_styles(part) %}
    {% set asked, found = factormart.asked_styles(), {} %}
    {% set chosen = factormart.style_names() %}
    {% for macro_name in factormart | sort if asked and macro_name.startswith('style_') and macro_name.endswith('_' ~ part) %}
        {% set name = macro_name[6:-1 - part | length] %}
        {% if name in (chosen if execute else asked) or not execute and 'extended' in asked %}
            {% if part == 'windows' and 'style_' ~ name ~ '_days' not in factormart %}
                {% do exceptions.raise_compiler_error(macro_name ~ ' needs a macro style_' ~ name ~ '_days beside it.') %}
            {% endif %}
            {% do found.update({name: factormart[macro_name]()}) %}
        {% endif %}
    {% endfor %}
    {{ return(found) }}
{% endmacro %}


{#
    A month's values count from its last weekday to the next month's. On an earlier day nobody knows yet
    that it is the month's last trading day.
#}
{% macro monthly_values(relation, column) -%}
    select
        security_id,
        greatest(month_end, {{ factormart.last_weekday('month_end') }}) as valid_from,
        {{ factormart.last_weekday('last_day(month_end) + 1') }} as valid_to,
        {{ factormart.finite(column) }} as value
    from {{ relation }}
{%- endmacro %}


{# They hold as a signal's do. #}
{% macro daily_values(relation, column) -%}
    select
        security_id,
        trade_date as valid_from,
        trade_date + {{ var('signal_stale_days') }} + 1 as valid_to,
        {{ factormart.finite(column) }} as value
    from {{ relation }}
    where {{ factormart.finite(column) }} is not null
{%- endmacro %}


{% macro finite(column) -%}
    case when isfinite(cast({{ column }} as double)) then cast({{ column }} as double) end
{%- endmacro %}


{% macro last_weekday(date) -%}
    (last_day({{ date }}) - cast(greatest(isodow(last_day({{ date }})) - 5, 0) as integer))
{%- endmacro %}


{% macro while_valid(figures) -%}
    case when days.trade_date < {{ figures }}.valid_to then {{ figures }}.value end
{%- endmacro %}


{% macro while_yearly(figure) -%}
    {{ factormart.unless_stale(figure, 'days.trade_date', var('yearly_stale_days')) }}
{%- endmacro %}
