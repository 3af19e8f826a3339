{{ config(materialized='compared_by_date') }}

with findings as (
    select * from {{ ref('stg_findings') }}
    union all
    select * from {{ ref('int_repair_findings') }}
    union all
    select * from {{ ref('int_price_findings') }}
    union all
    select * from {{ ref('int_table_findings') }}
),

-- A calendar and an index may both show one missing day.
distinct_findings as (
    select * from findings
    qualify issue != 'missing_trading_day'
        or row_number() over (partition by issue, issue_date order by detail) = 1
),

-- Whatever was repaired or set aside is listed in full. A fault that repeats is shown a few times, then counted.
ranked as (
    select
        *,
        row_number() over (partition by table_name, issue order by issue_date desc, security_id asc, detail asc)
        <= case
            when starts_with(action, 'Repaired') then null
            when issue in ('invalid_price', 'priced_after_delisting', 'stray_date') then null
            when issue in ('invalid_value', 'unrecognized_file') then 1000
            else 20
        end as is_among_first
    from distinct_findings
)

select * exclude (is_among_first) from ranked
where is_among_first is not false
union all
select table_name, null, min(issue_date), issue, format('and {:,} more like those listed.', count(*)), min(action)
from ranked
where not is_among_first
group by table_name, issue
