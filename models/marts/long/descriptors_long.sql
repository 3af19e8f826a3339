{{ config(materialized='portable_view') }}

{{ factormart.long_format(ref('descriptors'), 'trade_date', factormart.descriptor_names() | map('upper')) }}
