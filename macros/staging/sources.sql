{#
    A staging model reads only the connectors whose tables were given, so that an absent vendor adds
    nothing to its SQL. Outside a build nothing has been read, and every table counts as given.
#}

{% macro is_given(layout, table=none, column=none) %}
    {% set given = factormart.given_names() %}
    {{ return(given is none or [layout, table, column] | select | join('.') in given) }}
{% endmacro %}


{# Each layout, layout.table and layout.table.column of the input. #}
{% macro given_names() %}
    {% if not execute or flags.WHICH not in ['build', 'run'] %}
        {{ return(none) }}
    {% endif %}
    {# `graph` is the one dictionary that all models share, so the question is asked once. #}
    {% set memo = 'factormart_given_' ~ invocation_id %}
    {% if memo not in graph %}
        {% do graph.update({memo: factormart.first_row(
            "select list_sort(list_distinct(flatten(list([layout, full_name, full_name || '.' || column_name]))))
            from (select *, layout || '.' || table_name as full_name from factormart_raw.meta.given_columns)"
        )[0] or []}) %}
    {% endif %}
    {{ return(graph[memo]) }}
{% endmacro %}


{# How many mapped layouts give `table` or `table.column`. #}
{% macro mapped_layouts(name) %}
    {% set given = factormart.given_names() %}
    {% set layouts = [] %}
    {% for each in given or [] if each.partition('.')[2] == name %}
        {% do layouts.append(each.partition('.')[0]) %}
    {% endfor %}
    {{ return(1 if given is none else layouts | reject('in', ['standard', 'wind', 'tushare']) | list | length) }}
{% endmacro %}


{# The layouts that give a standard table. `mapped` stands once for each mapped one. #}
{% macro layouts_giving(table) %}
    {% set raw_tables = {
        'prices': {'wind': ['AShareEODPrices'], 'tushare': ['daily']},
        'shares': {'wind': ['AShareEODDerivativeIndicator', 'AShareCapitalization'], 'tushare': ['daily_basic']},
        'securities': {'wind': ['AShareDescription'], 'tushare': ['stock_basic']},
        'industries': {'wind': ['AShareIndustriesClassCITICS'], 'tushare': ['index_member_all', 'stock_basic']},
        'special_treatment': {'wind': ['AShareST'], 'tushare': ['namechange']},
        'risk_free': {'wind': ['CBondBenchmark'], 'tushare': ['shibor']},
        'financials': {
            'wind': ['AShareIncome', 'AShareBalanceSheet', 'AShareCashFlow', 'AShareFinancialIndicator'],
            'tushare': ['income', 'balancesheet', 'cashflow'],
        },
        'estimates': {'wind': ['AShareConsensusRollingData', 'AShareConsensusData'], 'tushare': ['report_rc']},
        'dividends': {'wind': ['AShareDividend'], 'tushare': ['dividend']},
        'index_prices': {
            'wind': ['AIndexEODPrices', 'AIndexIndustriesEODCITICS', 'AIndexWindIndustriesEOD'],
            'tushare': ['index_daily', 'daily'],
        },
        'index_weights': {
            'wind': ['AIndexHS300FreeWeight', 'AIndexCSIAllINDWeight', 'AIndexMembers'], 'tushare': ['index_weight']
        },
    }.get(table, {}) %}
    {% set layouts = ['standard'] if factormart.is_given('standard', table) else [] %}
    {% for layout, names in raw_tables.items() %}
        {% for name in names if layout not in layouts and factormart.is_given(layout, name) %}
            {% do layouts.append(layout) %}
        {% endfor %}
    {% endfor %}
    {% set in_prices = {'securities': 'prices.name', 'special_treatment': 'prices.is_st', 'index_prices': 'prices'} %}
    {% set is_in_prices = table in in_prices and factormart.mapped_layouts(in_prices[table]) > 0 %}
    {{ return(layouts + ['mapped'] * (factormart.mapped_layouts(table) + is_in_prices)) }}
{% endmacro %}


{% macro is_mixed(table) %}
    {{ return(factormart.layouts_giving(table) | length > 1) }}
{% endmacro %}


{# Every source's rows of a standard table, with a `precedence`: the lowest wins. #}
{% macro all_sources(table) -%}
    select *, 0 as precedence{{ ', false as is_supplement' if table == 'prices' }} from {{ source('standard', table) }}
    {%- for layout in factormart.layouts_giving(table) | unique if layout != 'standard' %}
    union all by name
    {% if layout != 'mapped' -%}
        select *, {{ {'wind': 1, 'tushare': 2}[layout] }} as precedence from {{ ref('stg_' ~ layout ~ '__' ~ table) }}
    {%- elif table in ['prices', 'securities', 'special_treatment', 'index_prices', 'financials'] -%}
        select * from {{ ref('stg_mapped__' ~ table) }}
    {%- else -%}
        select * from {{ source('mapped', table) }}
    {%- endif %}
    {%- endfor %}
{%- endmacro %}


{% macro source_name(precedence) -%}
    case {{ precedence }} when 0 then 'standard' when 1 then 'wind' when 2 then 'tushare' else 'other files' end
{%- endmacro %}


{# stock_basic knows today's industry alone, which is better than none and worse than any history. #}
{% macro uses_todays_industries() %}
    {{ return(not execute or not (
        factormart.is_given('standard', 'industries')
        or factormart.mapped_layouts('industries.valid_from')
        or factormart.is_given('wind', 'AShareIndustriesClassCITICS')
        or factormart.is_given('tushare', 'index_member_all')
    )) }}
{% endmacro %}
