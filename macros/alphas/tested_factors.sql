{# Which factors the evaluation covers, as `sources` for `evaluate_factors`. `table` gives a relation by its name. #}

{# The alphas, the styles that are built and the signals. An alpha or signal that is also a style is tested as given. #}
{% macro built_in_factors(table) %}
    {% if not execute %}{{ return([]) }}{% endif %}
    {# `dbt compile` may come before any build. #}
    {% set signals = (flags.WHICH in ['build', 'run'] or adapter.get_columns_in_relation(table.int_signal_names))
        and factormart.first_row('select list(factor order by factor) from ' ~ table.int_signal_names)[0] %}
    {% set sources = [] %}
    {% for name in factormart.alpha_names() %}
        {% do sources.append({'name': name, 'relation': table.alpha_factors | string, 'date_column': 'month_end', 'column': name}) %}
    {% endfor %}
    {% for name in factormart.styles() | rejectattr('is_listed', 'false') | map(attribute='name') %}
        {% do sources.append({'name': name, 'relation': table.exposures | string, 'date_column': 'trade_date', 'column': name}) %}
    {% endfor %}
    {% for name in signals or [] %}{% do sources.append({'name': name}) %}{% endfor %}
    {{ return(sources) }}
{% endmacro %}


{# Whether a catalogue row is a style's. Its column exists only while the style is switched on. #}
{% macro is_style_row() -%}
    coalesce(table_name = 'exposures' and column_name = factor, false)
{%- endmacro %}


{# Those of `sources` that are tested over days: the signals, and what the setting `daily_factors` names. #}
{% macro tested_daily(sources) %}
    {% set chosen, kept = factormart.daily_factor_names(), [] %}
    {% for each in sources if chosen != ['none'] and (each.relation is undefined or each.name in chosen or 'all' in chosen) %}
        {% do kept.append(each) %}
    {% endfor %}
    {{ return(kept) }}
{% endmacro %}


{% macro daily_factor_names() %}
    {{ return(((var('daily_factors', none) or '') | string).split(',') | map('trim') | select | list) }}
{% endmacro %}


{# The relations that the evaluation reads, by name. A model passes `ref`. #}
{% macro evaluation_inputs(relation_of, grain) %}
    {% set table = {} %}
    {% for name in [
        'int_signal_names', 'signal_values', 'alpha_factors', 'exposures', 'market_returns'
    ] + (['int_months', 'int_stock_months'] if grain == 'month' else ['int_calendar', 'int_stock_days', 'int_industry_spans']) %}
        {% do table.update({name: relation_of(name)}) %}
    {% endfor %}
    {{ return(table) }}
{% endmacro %}
