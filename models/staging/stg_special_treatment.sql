with sources as (
    {{ factormart.all_sources('special_treatment') }}
)

{{ factormart.by_precedence('special_treatment', factormart.first_rows, 'security_id, valid_from') }}
