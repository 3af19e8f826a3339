-- NET_PROFIT is yuan in the rows FY1 to FY3, and growth in percent in YOY, YOY2 and CAGR.
-- depends_on: {{ ref('stg_financials') }}
with consensus as (
    select
        s_info_windcode as security_id,
        est_dt as estimated_on,
        upper(rolling_type) as kind,
        try_cast(left(benchmark_yr, 4) as integer) as base_year,
        net_profit,
        est_eps
    from {{ source('wind', 'AShareConsensusRollingData') }}
    where kind in ('FY1', 'FY2', 'FY3', 'YOY', 'YOY2', 'CAGR') and {{ factormart.is_a_share('s_info_windcode') }}
),

{% if factormart.is_given('wind', 'AShareConsensusRollingData', 'benchmark_yr') -%}
    based as (select * from consensus),
{%- else -%}
    yearly_reports as (
        select security_id, year(period_end) as fiscal_year, min(announced_on) as announced_on
        from {{ ref('stg_financials') }}
        where month(period_end) = 12 and announced_on between period_end + 1 and period_end + 364
        group by security_id, year(period_end)
    ),

    -- The last year reported, which by May is the year before.
    based as (
        select consensus.* replace (greatest(reports.fiscal_year, year(estimated_on - 120) - 1) as base_year)
        from consensus
        asof left join yearly_reports as reports
            on consensus.security_id = reports.security_id and consensus.estimated_on >= reports.announced_on
    ),
{%- endif %}

rolling as (
    select
        security_id,
        estimated_on,
        case when kind = 'CAGR' then 'long_term' else 'year' end as horizon,
        make_date(
            base_year + case kind when 'YOY' then 1 else try_cast(right(kind, 1) as integer) end, 12, 31
        ) as period_end,
        max(case when kind like 'FY%' then est_eps end) as eps_mean,
        max(case when kind like 'FY%' then net_profit end) as net_income_mean,
        max(case when kind not like 'FY%' then net_profit / 100 end) as growth_mean
    from based
    where kind = 'CAGR' or base_year is not null
    group by all
),

-- Wind sums forecasts up over 30, 90 and 180 days (263001000 to 263003000). Only the longest given is read.
summaries as (
    select
        s_info_windcode as security_id,
        est_dt as estimated_on,
        'year' as horizon,
        est_report_dt as period_end,
        max(eps_avg) as eps_mean,
        max(net_profit_avg) * 10000 as net_income_mean,
        max(eps_median) as eps_median,
        max(eps_dev) as eps_stdev
    from (
        select * from {{ source('wind', 'AShareConsensusData') }}
        qualify consen_data_cycle_typ is not distinct from
            max(consen_data_cycle_typ) filter (consen_data_cycle_typ <= 263003000) over ()
    )
    where est_dt is not null and month(est_report_dt) = 12 and {{ factormart.is_a_share('s_info_windcode') }}
    group by all
),

days as (
    {% if factormart.is_given('wind', 'AShareConsensusData') -%}
        select
            rolling.*,
            {% for name in ['eps_median', 'eps_stdev'] -%}
                if(
                    rolling.estimated_on - summaries.estimated_on <= {{ var('estimate_stale_days') }},
                    summaries.{{ name }}, null
                ) as {{ name }}{{ ',' if not loop.last }}
            {% endfor %}
        from rolling
        asof left join summaries
            on rolling.security_id = summaries.security_id and rolling.period_end = summaries.period_end
                and rolling.estimated_on >= summaries.estimated_on
        union all by name
        select summaries.* from summaries
        anti join rolling
            on summaries.security_id = rolling.security_id and summaries.period_end = rolling.period_end
                and summaries.estimated_on = rolling.estimated_on
    {%- else -%}
        select * from rolling
        union all by name
        select * from summaries
    {%- endif %}
)

-- Wind repeats the consensus every day. A repeat is kept only where it matters: often enough that the
-- figure never goes stale, as the last before a pause, or where the day's share count converts it.
{% set often = 'greatest(' ~ var('estimate_stale_days') ~ ' // 6, 1)' %}
{% set figures = 'eps_mean, net_income_mean, growth_mean, eps_median, eps_stdev' %}
select * from days
where coalesce({{ figures }}) is not null
window series as (
    partition by security_id, period_end, eps_mean is null, net_income_mean is null, growth_mean is null
    order by estimated_on
)
qualify
    ({{ figures }}, (estimated_on - date '1970-01-01') // {{ often }}) is distinct from
    lag(({{ figures }}, (estimated_on - date '1970-01-01') // {{ often }})) over series
    or coalesce(lead(estimated_on) over series - estimated_on > {{ often }}, true)
    or (eps_mean is null) != (net_income_mean is null)
