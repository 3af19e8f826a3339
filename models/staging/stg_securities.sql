with sources as (
    {{ factormart.all_sources('securities') }}
)

{{ factormart.by_precedence('securities', factormart.first_values, 'security_id') }}
