{{ config(meta={'date_column': 'effective_on'}) }}

with sources as (
    select * from ({{ factormart.all_sources('risk_free') }})
    where annual_rate is not null
)

{{ factormart.by_precedence('risk_free', factormart.until_taken_over, 'true', 'effective_on') }}
