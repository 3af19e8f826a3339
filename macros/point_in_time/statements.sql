{% macro statement_flows() %}
    {{ return([
        'revenue', 'net_income', 'eps', 'operating_eps', 'operating_cash_flow', 'capital_expenditure',
        'depreciation', 'dividends_paid',
    ]) }}
{% endmacro %}


{% macro statement_balances() %}
    {{ return([
        'total_assets', 'current_assets', 'total_liabilities', 'current_liabilities', 'long_term_debt',
        'total_debt', 'common_equity', 'preferred_equity', 'total_equity', 'invested_capital',
        'shares_outstanding',
    ]) }}
{% endmacro %}


{% macro flow_columns() %}
    {% set columns = [] %}
    {% for flow in factormart.statement_flows() %}
        {% do columns.extend([flow ~ '_ytd', flow ~ '_qtr']) %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{% macro per_share_columns() %}
    {{ return(['eps_ytd', 'eps_qtr', 'operating_eps_ytd', 'operating_eps_qtr']) }}
{% endmacro %}


{# How far one month of the year is from another, from -6 to 5. Both are month indexes. #}
{% macro months_apart(one, other) -%}
    (({{ one }} - {{ other }}) % 12 + 18) % 12 - 6
{%- endmacro %}


{# Joins the version of the period `quarters_back` before `period` that stood on its `known_from`. #}
{% macro version_known(version, period, quarters_back) -%}
    {{ version }}.security_id = {{ period }}.security_id
    and {{ version }}.period_index = {{ period }}.period_index - {{ quarters_back }}
    and {{ version }}.known_from <= {{ period }}.known_from and {{ version }}.known_until > {{ period }}.known_from
{%- endmacro %}


{#
    The macros below read rows of `int_periods`. In a query that ends with `known_so_far` they give what
    was known from each day on, as columns `name` and `name_period_end`. A day's news of a period is followed
    there by all later periods, so the last value so far is the latest period's.
#}
{% macro known_so_far() -%}
    window so_far as (partition by security_id order by known_from, period_index rows unbounded preceding)
    qualify known_from is distinct from lead(known_from) over so_far
{%- endmacro %}


{# The latest version of the latest period in which `value` is not null. #}
{% macro of_latest_period(value) -%}
    last_value({{ value }} ignore nulls) over so_far
{%- endmacro %}


{% macro latest_period_end(condition, column='period_end') -%}
    {{ factormart.of_latest_period('case when ' ~ condition ~ ' then ' ~ column ~ ' end') }}
{%- endmacro %}


{% macro latest_figure(value, name=value) -%}
    {{ factormart.of_latest_period(value) }} as {{ name }},
    {{ factormart.latest_period_end(value ~ ' is not null') }} as {{ name }}_period_end
{%- endmacro %}


{# The TTM of the latest period that has the flow. If a piece is missing, the latest full year. #}
{% macro latest_ttm(flow, name=flow, with_period_index=false) -%}
    {%- set ttm = flow ~ '_ttm' -%}
    {%- set reported = factormart.latest_period_end(
        'has_' ~ flow ~ ' or ' ~ ttm ~ ' is not null'
    ) -%}
    {%- set is_whole = reported ~ ' = ' ~ factormart.latest_period_end(ttm ~ ' is not null') -%}
    {%- set full_year = 'case when fiscal_quarter = 4 then ' ~ ttm ~ ' end' -%}
    case when {{ is_whole }} then {{ factormart.of_latest_period(ttm) }}
        else {{ factormart.of_latest_period(full_year) }}
    end as {{ name }},
    case when {{ is_whole }} then {{ reported }}
        else {{ factormart.latest_period_end(full_year ~ ' is not null') }}
    end as {{ name }}_period_end
    {%- if with_period_index %},
        case when {{ is_whole }} then {{ factormart.latest_period_end(ttm ~ ' is not null', 'period_index') }}
            else {{ factormart.latest_period_end(full_year ~ ' is not null', 'period_index') }}
        end as {{ name }}_period_index
    {%- endif %}
{%- endmacro %}


{# The figure, or null if its period ended too long before `day`. #}
{% macro unless_stale(figure, day, stale_days=none, period_end=none) -%}
    case
        when {{ day }} <= {{ period_end or figure ~ '_period_end' }} + {{ stale_days or var('statement_stale_days') }}
            then {{ figure }}
    end
{%- endmacro %}


{# The days on which a row of `relation` arrives, or one of its `figures` goes stale before the next one does. #}
{% macro arrivals_and_expiries(relation, stale_days, figures) -%}
    select security_id, valid_from
    from (
        select
            security_id,
            known_from,
            lead(known_from, 1, {{ factormart.end_of_time() }})
                over (partition by security_id order by known_from) as known_until,
            unnest(list_distinct([
                known_from {%- for figure in figures %}, {{ figure }}_period_end + {{ stale_days }} + 1{% endfor %}
            ])) as valid_from
        from {{ relation }}
    )
    where valid_from >= known_from and valid_from < known_until
{%- endmacro %}
