with sources as (
    {{ factormart.all_sources('financials') }}
)

{{ factormart.by_precedence('financials', factormart.first_values, 'security_id, period_end, announced_on') }}
