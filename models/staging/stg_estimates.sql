{{ config(meta={
    'date_column': 'estimated_on',
    'lookback': {'tushare.report_rc': {
        'column': 'report_date',
        'days': (var('estimate_stale_days') | int + 1) ~ ' days',
        'per': 'ts_code',
        'to_last': ["coalesce(np, eps) is not null and regexp_full_match(quarter, '(?i)[0-9]{4}(Q4)?')"],
    }},
}) }}

with sources as (
    {{ factormart.all_sources('estimates') }}
)

{{ factormart.by_precedence('estimates', factormart.until_taken_over, 'security_id, horizon', 'estimated_on') }}
