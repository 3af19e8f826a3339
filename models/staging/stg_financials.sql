select * from {{ source('standard', 'financials') }}
