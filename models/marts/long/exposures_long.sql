{{ config(materialized='portable_view') }}

{{ factormart.long_format(ref('exposures'), 'trade_date', factormart.style_names()) }}
