{{ config(meta={'date_column': 'trade_date', 'lookback': {}}) }}

with sources as (
    {{ factormart.all_sources('options') }}
)

{{ factormart.by_precedence('options', factormart.first_rows, 'security_id, trade_date') }}
