{{ config(meta={'date_column': 'estimated_on'}) }}

select * from {{ source('standard', 'estimates') }}
