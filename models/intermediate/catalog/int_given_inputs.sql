{{ config(materialized='compared_by_date', meta={'date_column': 'given_from'}) }}

-- Each input that has a value, by the name that the catalogue uses for it, and its first date.
with first_dates as (
    {% for table, label, dated in [
        ('prices', "'prices'", 'trade_date'),
        ('shares', "'shares'", 'effective_on'),
        ('financials', "'financials'", 'coalesce(announced_on, period_end)'),
        ('estimates', "'estimates.' || horizon", 'estimated_on'),
        ('dividends', "'dividends'", 'ex_date'),
        ('options', "'options'", 'trade_date'),
        ('industries', "'industries'", 'coalesce(valid_from, ' ~ factormart.beginning_of_time() ~ ')'),
    ] -%}
        select table_label || '.' || regexp_replace(column_name, '_(ytd|qtr)$', '') as input, given_from
        from (
            select {{ label }} as table_label, min(case when columns(*) is not null then {{ dated }} end)
            from {{ ref('stg_' ~ table) }}
            group by table_label
        )
        unpivot (given_from for column_name in (columns(* exclude (table_label))))
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select input, min(given_from) as given_from
from first_dates
group by input
