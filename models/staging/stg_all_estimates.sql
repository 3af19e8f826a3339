{{ config(meta={
    'date_column': 'estimated_on',
    'lookback': {'tushare.report_rc': {
        'column': 'report_date',
        'days': (var('estimate_stale_days') | int + 1) ~ ' days',
        'per': 'ts_code',
        'to_last': ["coalesce(np, eps) is not null and regexp_full_match(quarter, '(?i)[0-9]{4}(Q4)?')"],
    }},
}) }}

-- The rows that give way to another source are kept, so that counting them needs no second consensus.
select
    *,
    {% if factormart.is_mixed('estimates') -%}
        {{ factormart.is_taken_over('security_id, horizon', 'estimated_on') }} as is_taken_over
    {%- else -%}
        false as is_taken_over
    {%- endif %}
from ({{ factormart.all_sources('estimates') }})
