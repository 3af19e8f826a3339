select * from {{ source('standard', 'securities') }}
