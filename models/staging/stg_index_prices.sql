{{ config(meta={'date_column': 'trade_date'}) }}

with sources as (
    select * from ({{ factormart.all_sources('index_prices') }})
    where close > 0
)

{{ factormart.by_precedence('index_prices', factormart.first_values, 'index_id, trade_date') }}
