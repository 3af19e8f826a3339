{{ config(materialized='portable_view') }}

select * from {{ ref('int_input_findings') }}
