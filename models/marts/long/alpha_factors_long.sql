{{ config(materialized='portable_view') }}

{{ factormart.long_format(ref('alpha_factors'), 'month_end', factormart.alpha_names()) }}
