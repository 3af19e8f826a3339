select * from {{ source('standard', 'industries') }}
