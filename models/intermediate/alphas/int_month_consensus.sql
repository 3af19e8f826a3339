{{ config(materialized='ephemeral') }}

-- The consensus figures behind the alphas, per base share.
with months as (select * from {{ ref('int_known_months') }}),

estimates as not materialized (select * from {{ ref('int_estimates') }}),

quarterly as not materialized (
    select *, {{ factormart.quarter_label('period_end') }} as quarter_label from {{ ref('int_quarter_estimates') }}
),

quarters_in_force as (
    {{ factormart.in_force_at_month_ends(
        '(select * from quarterly where eps_mean is not null)', 'known_from', 'fresh_until', per='quarter_label'
    ) }}
),

-- The running quarter and the next three, with no gap. A fifth may be within reach, and is taken out.
four_quarters as (
    select
        security_id,
        month_end,
        min(period_end) as this_quarter_end,
        sum(eps_mean) - case when count(*) = 5 then arg_max(eps_mean, quarter_label) else 0 end as eps
    from quarters_in_force
    where period_end - month_end between 0 and 379
    group by security_id, month_end
    having count(*) in (4, 5) and max(quarter_label) - min(quarter_label) + 1 = count(*)
        and month_end >= {{ factormart.quarter_start('this_quarter_end') }}
),

years as (
    {{ factormart.in_force_at_month_ends(
        "(select * from estimates where horizon = 'year' and coalesce(eps_median, eps_mean) is not null)", 'known_from',
        'fresh_until', per='year_label'
    ) }}
),

-- Vendors fill in eps_actual on old rows, so it is read only for a quarter that has been announced.
surprises as (
    select
        months.security_id,
        months.month_end,
        arg_max({'mean': quarterly.eps_mean, 'stdev': quarterly.eps_stdev}, quarterly.estimated_on) filter (
            quarterly.eps_mean is not null
            and months.last_quarter_announced_on between quarterly.known_from and quarterly.fresh_until
        ) as expected,
        arg_max(quarterly.eps_actual, quarterly.estimated_on) as eps_actual
    from months
    inner join quarterly
        on months.security_id = quarterly.security_id
        and {{ factormart.quarter_label('months.last_quarter_end') }} = quarterly.quarter_label
        and months.month_end >= quarterly.known_from and months.last_quarter_end <= quarterly.fresh_until
    where months.month_end <= months.last_quarter_end + {{ var('statement_stale_days') }}
    group by all
)

select
    months.security_id,
    months.month_end,
    coalesce(four_quarters.eps, months.blended_eps) as forward_eps,
    coalesce(surprises.eps_actual, months.last_quarter_eps) as actual_eps,
    surprises.expected.mean as expected_eps,  -- noqa: RF01
    surprises.expected.stdev as expected_eps_stdev,  -- noqa: RF01
    months.egrlf as long_term_growth,
    now.eps_mean as year_eps_mean,
    now.eps_median as year_eps_median,
    earlier.eps_median as year_eps_median_3m_ago
from months
left join four_quarters
    on months.security_id = four_quarters.security_id and months.month_end = four_quarters.month_end
left join surprises on months.security_id = surprises.security_id and months.month_end = surprises.month_end
left join years as now
    on months.security_id = now.security_id and months.unreported_year_label = now.year_label
    and months.month_end = now.month_end
left join years as earlier
    on months.security_id = earlier.security_id and months.unreported_year_label = earlier.year_label
    and months.month_index - 3 = earlier.month_index
