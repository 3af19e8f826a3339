{{ config(meta={'date_column': 'trade_date'}) }}

with sources as (
    {{ factormart.all_sources('holdings') }}
)

{{ factormart.by_precedence('holdings', factormart.first_rows, 'portfolio_id, trade_date') }}
