select * from {{ source('standard', 'special_treatment') }}
