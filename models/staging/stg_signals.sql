{{ config(meta={'date_column': 'trade_date'}) }}

select * from {{ source('standard', 'signals') }}
