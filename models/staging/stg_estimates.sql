{{ config(meta={'date_column': 'estimated_on'}) }}

with sources as (
    {{ factormart.all_sources('estimates') }}
)

{{ factormart.by_precedence('estimates', factormart.until_taken_over, 'security_id, horizon', 'estimated_on') }}
