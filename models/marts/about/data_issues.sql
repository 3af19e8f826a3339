{{ config(materialized='portable_view') }}

-- The alphas and the risk model file their findings when they are built, so that this view exists
-- in a build that leaves them out.
select * from {{ ref('int_input_findings') }}
union all
select * exclude (model) from {{ factormart.state_table('filed_findings') }}
