{{ config(meta={'date_column': 'known_from'}) }}

-- Each fiscal period with its trailing twelve months, again whenever it or an earlier period has news.
with versions as (
    select
        *,
        lead(known_from, 1, {{ factormart.end_of_time() }})
            over (partition by security_id, period_index order by known_from) as known_until
    from {{ ref('int_period_versions') }}
    where {{ factormart.has_news_in_batch(ref('int_period_versions')) }}
),

touched as (
    select security_id, known_from, min(period_index) as period_index
    from versions
    where {{ factormart.in_batch('known_from') }}
    group by security_id, known_from
),

periods as (
    select versions.* exclude (known_until) replace (touched.known_from as known_from)
    from touched
    inner join versions
        on touched.security_id = versions.security_id and touched.period_index <= versions.period_index
        and touched.known_from >= versions.known_from and touched.known_from < versions.known_until
)

select
    periods.*,
    {% for flow in factormart.statement_flows() -%}
        coalesce(
            case periods.fiscal_quarter
                when 4 then periods.{{ flow }}_ytd
                when 3 then back_3.{{ flow }}_ytd
                when 2 then back_2.{{ flow }}_ytd
                when 1 then back_1.{{ flow }}_ytd
            end
            + case when periods.fiscal_quarter = 4 then 0 else periods.{{ flow }}_ytd - back_4.{{ flow }}_ytd end,
            periods.{{ flow }}_qtr + back_1.{{ flow }}_qtr + back_2.{{ flow }}_qtr + back_3.{{ flow }}_qtr
        ) as {{ flow }}_ttm{{ ',' if not loop.last }}
    {% endfor %}
from periods
{% for quarters in [1, 2, 3, 4] -%}
    left join versions as back_{{ quarters }}
        on {{ factormart.version_known('back_' ~ quarters, 'periods', quarters) }}
{% endfor %}
