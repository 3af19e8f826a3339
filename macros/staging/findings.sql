{#
    The columns of `data_issues`. `detail` is a template for DuckDB's format(), filled with the SQL
    expressions that follow `action`. `table` is a name, or SQL in parentheses.
#}
{% macro finding(table, issue, detail, action) -%}
    {{ table if table.startswith('(') else factormart.sql_text(table) }} as table_name,
    cast({{ kwargs.get('stock', 'null') }} as varchar) as security_id,
    cast({{ kwargs.get('day', 'null') }} as date) as issue_date,
    '{{ issue }}' as issue,
    format({{ factormart.sql_text(detail) }}{% for value in varargs %}, {{ value }}{% endfor %}) as detail,
    {{ factormart.sql_text(action) }} as action
{%- endmacro %}


{# One finding if sources give different values for a key. Numbers may differ by rounding. #}
{% macro disagreements(table, key, numbers=[], others=[]) -%}
    {%- set has_stock = key.startswith('security_id') -%}
    select {{ factormart.finding(
        table, 'sources_disagree', 'Sources disagree on {:,} rows, such as {} of {}: {} and {}.',
        'The first of factormart.yml, standard, Wind, Tushare and other layouts was used.',
        'count(*) over ()', 'difference[1]', 'row_key', 'difference[2]', 'difference[3]',
        stock='security_id' if has_stock else 'null'
    ) }}
    from (
        select
            {{ key }},
            concat_ws(' ', {{ key }}) as row_key,
            case
                {%- for name in numbers + others %}
                    when {% if name in numbers -%}
                        max({{ name }}) - min({{ name }}) > 0.002 * abs(max({{ name }}))
                    {%- else -%}
                        max({{ name }}) != min({{ name }})
                    {%- endif %}
                        then ['{{ name }}', min({{ name }})::varchar, max({{ name }})::varchar]
                {%- endfor %}
            end as difference
        from ({{ factormart.all_sources(table) }})
        group by {{ key }}
    )
    where difference is not null
    qualify row_number() over (order by row_key) = 1
{%- endmacro %}


{# One finding if a source's later rows were left out for a source that takes precedence. #}
{% macro takeovers(table, date_column, left_out) -%}
    select {{ factormart.finding(
        table, 'sources_overlap', '{:,} rows from {} cover what a source of higher precedence gives.',
        'They were left out. Remove the other source to use them.',
        'count(*)', factormart.source_name('precedence'), day='min(' ~ date_column ~ ')'
    ) }}
    from (select * from {{ left_out }})
    group by precedence
{%- endmacro %}


{# Findings that Wind and Tushare share. Each takes the vendor's table name and a query in our names. #}

{% macro adj_factor_findings(table, factors) -%}
    select {{ factormart.finding(
        table, 'adj_factor_reset', 'The adjustment factor of {} drops back to 1 on {:,} days from {}.',
        'It counts as missing on those days.', 'security_id', 'count(*)', 'min(trade_date)',
        stock='security_id', day='min(trade_date)'
    ) }}
    from ({{ factormart.adj_factor_resets('(' ~ factors ~ ')') }})
    group by security_id
{%- endmacro %}


{% macro repeated_dividend_findings(table, plans) -%}
    select {{ factormart.finding(
        table, 'repeated_dividend', '{} has {} rows for one dividend that went ex on {}.',
        'It was counted once. Where the amounts differ, the latest notice was used.',
        'security_id', 'count(*)', 'ex_date', stock='security_id', day='ex_date'
    ) }}
    from ({{ plans }})
    where ex_date is not null
    group by security_id, ex_date
    having count(*) > least(count(distinct [period_end]), count(distinct [cash_per_share, new_shares]))
{%- endmacro %}


{% macro snapshot_findings(table, snapshots) -%}
    select {{ factormart.finding(
        table, 'incomplete_index_weights', 'The weights of {} on {} add up to {:.1f}%.',
        'A list under 90% was left out if a whole one precedes it. Otherwise it was used as it is.',
        'code', 'trade_date', 'sum(percent)', day='trade_date'
    ) }}
    from ({{ snapshots }})
    group by code, trade_date
    having sum(percent) not between 98 and 102
{%- endmacro %}


{% macro calendar_findings(table, open_days) -%}
    select {{ factormart.finding(
        'prices', 'missing_trading_day', '{} is a trading day in ' ~ table ~ ', but no stock has a price.',
        'It is not in the calendar, so windows reach one day further back.', 'open_day', day='open_day'
    ) }}
    from (select distinct open_day from ({{ open_days }}) as days (open_day))
    where open_day not in (select distinct trade_date from {{ ref('stg_prices') }})
        and open_day > (select min(trade_date) from {{ ref('stg_prices') }})
        and open_day < (select max(trade_date) from {{ ref('stg_prices') }})
{%- endmacro %}


{# Two daily tables that were fetched apart stop at different row limits. #}
{% macro shorter_history_findings(table, days, consequence) -%}
    select {{ factormart.finding(
        table, 'history_cut_off', 'It covers less than the prices for {:,} stocks: {} from {} to {}, against {} to {}.',
        consequence, 'count(*) over ()', 'own.security_id', 'own.first_day', 'own.last_day', 'priced.first_day',
        'priced.last_day', stock='own.security_id'
    ) }}
    from (
        select security_id, min(trade_date) as first_day, max(trade_date) as last_day
        from ({{ days }}) as days (security_id, trade_date)
        group by security_id
    ) as own
    inner join (
        select security_id, min(trade_date) as first_day, max(trade_date) as last_day
        from {{ ref('stg_prices') }}
        group by security_id
    ) as priced on own.security_id = priced.security_id
    where own.first_day > priced.first_day + 14 or own.last_day < priced.last_day - 14
    qualify row_number() over (order by own.security_id) = 1
{%- endmacro %}


{# Rows that claim to be one version of a statement, but differ in `figure`. #}
{% macro conflicting_version_findings(layout, table, figure) -%}
    select {{ factormart.finding(
        table, 'conflicting_statements', '{} has two versions of {} with one date and type: {} and {}.',
        'The lower of each figure was used. Export the columns that tell versions apart.',
        'security_id', 'period_end', 'min(figure)', 'max(figure)', stock='security_id', day='announced_on'
    ) }}
    from (
        select
            {{ factormart.wind_version() if layout == 'wind' else factormart.tushare_version() }},
            {{ figure }} as figure
        from {{ source(layout, table) }}
    )
    where {{ factormart.is_usable_version() }}
    group by security_id, period_end, announced_on, precedence
    having min(figure) != max(figure)
{%- endmacro %}


{% macro minority_income_finding(layout, table, parents, whole) -%}
    select {{ factormart.finding(
        table, 'income_includes_minorities', '{:,} rows have ' ~ whole ~ ' but no ' ~ parents ~ '.',
        'It stands in for net income, though it includes minority interests.', 'count(*)'
    ) }}
    from {{ source(layout, table) }}
    having count({{ parents }}) = 0 and count({{ whole }}) > 0
{%- endmacro %}
