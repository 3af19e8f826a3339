{{ config(meta={'date_column': 'trade_date', 'lookback': {}}) }}

with sources as (
    {{ factormart.all_sources('signals') }}
)

{{ factormart.by_precedence('signals', factormart.first_rows, 'security_id, trade_date, signal') }}
