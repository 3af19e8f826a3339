{{ config(materialized='compared_by_date', meta={'date_column': 'known_from'}) }}

-- Each published statement, with the day from which it counts and its per-share figures per base share.
with financials as (
    select
        *,
        -- A 52-week year may end a few days into the next quarter.
        coalesce(fiscal_quarter, quarter(period_end - 10)) as quarter_number,
        coalesce(fiscal_year, year(period_end - 10 + to_months(cast(3 * (4 - quarter_number) as integer))))
            as year_number,
        case
            when announced_on > period_end then announced_on
            else period_end + case when quarter_number = 4 then 120 else 62 end
        end as counts_as_announced_on
    from {{ ref('stg_financials') }}
),

securities as (select * from {{ ref('int_securities') }}),

splits as (select * from {{ ref('int_splits') }}),

rebased as (
    select financials.*, coalesce(splits.split_factor, 1) as split_factor
    from financials
    asof left join splits on financials.security_id = splits.security_id and financials.period_end >= splits.ex_date
)

select
    rebased.* exclude (
        announced_on, fiscal_year, fiscal_quarter, quarter_number, year_number, counts_as_announced_on, split_factor
    ) replace (
        eps_ytd * split_factor as eps_ytd,
        eps_qtr * split_factor as eps_qtr,
        operating_eps_ytd * split_factor as operating_eps_ytd,
        operating_eps_qtr * split_factor as operating_eps_qtr,
        case when shares_outstanding > 0 then shares_outstanding / split_factor end as shares_outstanding
    ),
    cast(rebased.year_number as integer) as fiscal_year,
    cast(rebased.quarter_number as integer) as fiscal_quarter,
    cast(4 * rebased.year_number + rebased.quarter_number as integer) as period_index,
    rebased.counts_as_announced_on as announced_on,
    rebased.announced_on as stated_announced_on,
    -- Reports from before the first price all count from that day, so a new listing changes no earlier one.
    greatest(rebased.counts_as_announced_on + 1, securities.first_priced_on) as known_from
from rebased
inner join securities on rebased.security_id = securities.security_id
