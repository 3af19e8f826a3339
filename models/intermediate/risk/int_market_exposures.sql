{{ config(meta={'date_column': 'trade_date', 'lookback': {'exposures': 0}}) }}

with industries as (
    select
        trade_date,
        industry,
        coalesce(sum(weight_cap) filter (where in_universe), 0) as cap,
        -- A style's cap-weighted mean is 0 by construction.
        {{ factormart.weighted_styles(0, 'stocks') }}
    from {{ ref('exposures') }} as stocks
    where market_cap is not null
    group by trade_date, industry
),

shares as (
    select *, cap / nullif(sum(cap) over (partition by trade_date), 0) as weight
    from industries
)

select * from ({{ factormart.exposures_by_factor('shares', 'trade_date') }})
order by trade_date
