{{ config(materialized='portable_view') }}

select
    security_id,
    trade_date,
    {{ factormart.descriptor_names() | join(',\n    ') }}
from {{ ref('int_descriptors') }}
