{{ config(materialized='portable_view') }}

select security_id, trade_date, specific_return
from {{ ref('int_regressions') }}
where specific_return is not null
