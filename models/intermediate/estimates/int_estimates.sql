{{ config(meta={'date_column': 'known_from'}) }}

-- Each estimate, with the day from which it counts and its per-share figures per base share.
with estimates as not materialized (
    select * from {{ ref('stg_estimates') }}
    where estimated_on >= {{ factormart.batch_start() }} - 1
),

-- A stock has few splits, so joining its spans is far quicker than the sort behind an as-of join.
splits as (
    select
        security_id,
        split_factor,
        ex_date as valid_from,
        lead(ex_date, 1, {{ factormart.end_of_time() }}) over (partition by security_id order by ex_date) as valid_to
    from {{ ref('int_splits') }}
),

calendar as (select * from {{ ref('int_calendar') }}),

-- Only a yearly forecast that gives earnings in total or per share, but not both, needs a share count.
to_convert as (
    select distinct security_id, estimated_on from estimates
    where horizon = 'year' and (net_income_mean is null) != (eps_mean is null)
),

last_trading_days as (
    select to_convert.*, calendar.trade_date
    from to_convert
    asof left join calendar on to_convert.estimated_on >= calendar.trade_date
),

share_counts as (
    select
        days.security_id,
        days.estimated_on,
        coalesce(panel.total_shares, shares.total_shares) as total_shares
    from last_trading_days as days
    left join {{ ref('int_stock_days') }} as panel
        on days.security_id = panel.security_id and days.trade_date = panel.trade_date
    asof left join {{ ref('stg_shares') }} as shares
        on days.security_id = shares.security_id and days.estimated_on >= shares.effective_on
),

rebased as (
    select estimates.*, share_counts.total_shares, coalesce(splits.split_factor, 1) as split_factor
    from estimates
    left join share_counts
        on estimates.security_id = share_counts.security_id and estimates.estimated_on = share_counts.estimated_on
    left join splits
        on estimates.security_id = splits.security_id and {{ factormart.in_span('estimates.estimated_on', 'splits') }}
)

select
    security_id,
    horizon,
    period_end,
    {{ factormart.year_label('period_end') }} as year_label,
    estimated_on,
    estimated_on + 1 as known_from,
    estimated_on + {{ var('estimate_stale_days') }} as fresh_until,
    case when horizon = 'year' then coalesce(eps_mean, net_income_mean / total_shares) else eps_mean end
    * split_factor as eps_mean,
    eps_median * split_factor as eps_median,
    eps_stdev * split_factor as eps_stdev,
    eps_actual * split_factor as eps_actual,
    case when horizon = 'year' then coalesce(rebased.net_income_mean, rebased.eps_mean * total_shares) end
        as net_income_mean,
    growth_mean
from rebased
