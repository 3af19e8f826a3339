{{ config(meta={'date_column': 'trade_date'}) }}

with sources as (
    {{ factormart.all_sources('index_weights') }}
)

{{ factormart.by_precedence('index_weights', factormart.first_rows, 'index_id, trade_date') }}
