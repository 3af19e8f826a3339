{{ config(materialized='portable_view') }}

with shares as (
    select * from {{ ref('int_cne5_coverage') }}
    union all
    select * from {{ ref('int_alpha_coverage') }}
),

requirements as (select * from {{ ref('int_factor_requirements') }})

select
    shares.trade_date,
    shares.factor,
    shares.share_by_count,
    shares.share_by_cap,
    string_agg(requirements.requirement, '; ' order by requirements.requirement) as missing_inputs
from shares
left join requirements
    on shares.factor = requirements.factor
    and shares.trade_date < coalesce(requirements.met_from, {{ factormart.end_of_time() }})
group by shares.trade_date, shares.factor, shares.share_by_count, shares.share_by_cap
