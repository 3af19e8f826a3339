{{ config(materialized='portable_view') }}

-- Each pair is stored once.
with pairs as (
    select
        dated as month_end,
        factor,
        unnest(map_keys(correlations)) as other_factor,
        unnest(map_values(correlations)) as rank_correlation
    from {{ ref('int_factor_evaluation') }}
)

select * from pairs
where rank_correlation is not null
union all
select month_end, other_factor, factor, rank_correlation from pairs
where rank_correlation is not null
