{{ config(meta={'date_column': 'ex_date'}) }}

with sources as (
    select * replace (
        case when cash_per_share >= 0 then cash_per_share end as cash_per_share,
        {{ factormart.positive('split_ratio') }} as split_ratio
    )
    from ({{ factormart.all_sources('dividends') }})
)

{{ factormart.by_precedence('dividends', factormart.first_values, 'security_id, ex_date') }}
