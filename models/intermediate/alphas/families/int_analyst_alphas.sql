{{ config(materialized='ephemeral') }}

select
    security_id,
    month_end,
    case when expected_eps_stdev > 0 then (actual_eps - expected_eps) / expected_eps_stdev end as earnings_surprise,
    long_term_growth,
    case when year_eps_mean > 0 then (year_eps_median - year_eps_median_3m_ago) / year_eps_mean end as estimate_revision
from {{ ref('int_month_figures') }}
