{{ config(materialized='compared_by_date') }}

select * from {{ source('meta', 'findings') }}
