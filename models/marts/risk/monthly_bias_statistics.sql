{{ config(materialized='portable_view') }}

with scores as (select * from {{ ref('int_trial_scores') }} where horizon = 21)

-- A window shares 2/3 and 1/3 of its days with two others on each side: 1 + 2 (4/9 + 1/9) = 19/9.
{{ factormart.bias_by_period('scores', overlap='19 / 9') }}
