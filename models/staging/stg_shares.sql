{{ config(meta={'date_column': 'effective_on'}) }}

select * from {{ source('standard', 'shares') }}
