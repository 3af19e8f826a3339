-- A consensus on each day on which a broker reports: over each broker's latest forecast that is not stale.
-- np is in ten thousands of yuan, and 2024Q4 stands for the year 2024.
with reports as (
    select
        ts_code as security_id,
        make_date(cast(left(quarter, 4) as integer), 12, 31) as period_end,
        org_name,
        report_date,
        avg(cast(np as decimal(24, 8))) * 10000 as net_income,
        avg(cast(eps as decimal(24, 8))) as eps
    from {{ source('tushare', 'report_rc') }}
    where regexp_full_match(quarter, '(?i)\d{4}(Q4)?') and report_date is not null and coalesce(np, eps) is not null
        and {{ factormart.is_a_share('ts_code') }}
    group by all
),

splits as (
    select
        security_id,
        ex_date,
        list_product(list(split_ratio) over (partition by security_id order by ex_date)) as split_factor
    from {{ ref('stg_dividends') }}
    where split_ratio != 1
),

forecasts as (
    select
        reports.*,
        shares.total_shares,
        coalesce(splits.split_factor, 1) as split_factor,
        least(
            lead(report_date) over (partition by reports.security_id, period_end, org_name order by report_date),
            report_date + {{ var('estimate_stale_days') }} + 1
        ) as valid_to
    from reports
    asof left join {{ ref('stg_shares') }} as shares
        on reports.security_id = shares.security_id and reports.report_date >= shares.effective_on
    asof left join splits on reports.security_id = splits.security_id and reports.report_date >= splits.ex_date
),

days as (select distinct security_id, period_end, report_date, total_shares, split_factor from forecasts),

-- Older forecasts per share are put on the day's share count. Sorted lists make the sums repeatable.
in_force as (
    select
        days.security_id,
        days.period_end,
        days.report_date,
        list_sort(list(forecasts.net_income)) as net_incomes,
        list_sort(list(
            forecasts.eps
            * coalesce(forecasts.total_shares / days.total_shares, forecasts.split_factor / days.split_factor)
        )) as per_share
    from days
    inner join forecasts
        on days.security_id = forecasts.security_id and days.period_end = forecasts.period_end
        and days.report_date >= forecasts.report_date and days.report_date < forecasts.valid_to
    group by all
)

select
    security_id,
    report_date as estimated_on,
    'year' as horizon,
    period_end,
    list_avg(per_share) as eps_mean,
    list_median(per_share) as eps_median,
    list_stddev_samp(per_share) as eps_stdev,
    list_avg(net_incomes) as net_income_mean
from in_force
