{#
    A staging model reads only the connectors whose tables were given, so that an absent vendor adds
    nothing to its SQL. Outside a build nothing has been read, and every table counts as given.
#}

{% macro is_given(layout, table=none, column=none) %}
    {% if not execute or flags.WHICH not in ['build', 'run'] %}
        {{ return(true) }}
    {% endif %}
    {# `graph` is the one dictionary that all models share, so the question is asked once. #}
    {% set memo = 'factormart_given_' ~ invocation_id %}
    {% if memo not in graph %}
        {% do graph.update({memo: factormart.first_row(
            "select flatten(list([layout, full_name, full_name || '.' || column_name]))
            from (select *, layout || '.' || table_name as full_name from factormart_raw.meta.given_columns)"
        )[0] or []}) %}
    {% endif %}
    {{ return([layout, table, column] | select | join('.') in graph[memo]) }}
{% endmacro %}


{% macro stock_file_forms() %}
    {{ return(['quantclass', 'netease', 'baostock', 'akshare_eastmoney', 'akshare_sina']) }}
{% endmacro %}


{# The layouts that give a standard table, in order of precedence. #}
{% macro layouts_giving(table) %}
    {% set forms = factormart.stock_file_forms() %}
    {% set raw_tables = {
        'prices': {'wind': ['AShareEODPrices'], 'tushare': ['daily'], 'stock_files': forms},
        'shares': {'wind': ['AShareEODDerivativeIndicator', 'AShareCapitalization'], 'tushare': ['daily_basic']},
        'securities': {'wind': ['AShareDescription'], 'tushare': ['stock_basic'], 'stock_files': forms[:2]},
        'industries': {'wind': ['AShareIndustriesClassCITICS'], 'tushare': ['index_member_all', 'stock_basic']},
        'special_treatment': {'wind': ['AShareST'], 'tushare': ['namechange'], 'stock_files': forms[:3]},
        'risk_free': {'wind': ['CBondBenchmark'], 'tushare': ['shibor']},
        'financials': {
            'wind': ['AShareIncome', 'AShareBalanceSheet', 'AShareCashFlow', 'AShareFinancialIndicator'],
            'tushare': ['income', 'balancesheet', 'cashflow'],
        },
        'estimates': {'wind': ['AShareConsensusRollingData'], 'tushare': ['report_rc']},
        'dividends': {'wind': ['AShareDividend'], 'tushare': ['dividend']},
        'index_prices': {
            'wind': ['AIndexEODPrices', 'AIndexIndustriesEODCITICS', 'AIndexWindIndustriesEOD'],
            'tushare': ['index_daily', 'daily'],
            'stock_files': forms,
        },
        'index_weights': {
            'wind': ['AIndexHS300FreeWeight', 'AIndexCSIAllINDWeight', 'AIndexMembers'], 'tushare': ['index_weight']
        },
    }[table] %}
    {% set layouts = ['standard'] if factormart.is_given('standard', table) else [] %}
    {% for layout, names in raw_tables.items() %}
        {% for name in names if layout not in layouts and factormart.is_given(layout, name) %}
            {% do layouts.append(layout) %}
        {% endfor %}
    {% endfor %}
    {{ return(layouts) }}
{% endmacro %}


{% macro is_mixed(table) %}
    {% set forms = [] %}
    {% for form in factormart.stock_file_forms() if table == 'prices' and factormart.is_given('stock_files', form) %}
        {% do forms.append(form) %}
    {% endfor %}
    {{ return(factormart.layouts_giving(table) | length > 1 or forms | length > 1) }}
{% endmacro %}


{# Every source's rows of a standard table, with a `precedence`: the lowest wins. #}
{% macro all_sources(table) -%}
    select *, 0 as precedence from {{ source('standard', table) }}
    {%- for layout in factormart.layouts_giving(table) if layout != 'standard' %}
    union all by name
    {% if (layout, table) == ('stock_files', 'prices') -%}
        select * exclude (form), 3 + form as precedence
    {%- else -%}
        select *, {{ {'wind': 1, 'tushare': 2, 'stock_files': 3}[layout] }} as precedence
    {%- endif %} from {{ ref('stg_' ~ layout ~ '__' ~ table) }}
    {%- endfor %}
{%- endmacro %}


{% macro source_name(precedence) -%}
    {{ ['standard', 'wind', 'tushare'] + factormart.stock_file_forms() }}[{{ precedence }} + 1]
{%- endmacro %}


{# stock_basic knows today's industry alone, which is better than none and worse than any history. #}
{% macro uses_todays_industries() %}
    {{ return(not execute or not (
        factormart.is_given('standard', 'industries')
        or factormart.is_given('wind', 'AShareIndustriesClassCITICS')
        or factormart.is_given('tushare', 'index_member_all')
    )) }}
{% endmacro %}
