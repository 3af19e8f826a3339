{{ config(meta={'date_column': 'ex_date'}) }}

select * from {{ source('standard', 'dividends') }}
