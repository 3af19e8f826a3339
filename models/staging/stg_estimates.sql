{{ config(materialized='portable_view', meta={'date_column': 'estimated_on'}) }}

select * exclude (precedence, is_taken_over)
from {{ ref('stg_all_estimates') }}
where not is_taken_over
