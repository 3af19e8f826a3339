with sources as (
    select * from ({{ factormart.all_sources('industries') }})
    where industry is not null
)

{{ factormart.by_precedence('industries', factormart.until_taken_over, 'security_id', 'valid_from') }}
