{{ config(meta={
    'date_column': 'known_from', 'lookback': {'stg_estimates': '1 days'}, 'compressed_numbers': [],
}) }}

{{ factormart.known_estimates("horizon != 'quarter'") }}
