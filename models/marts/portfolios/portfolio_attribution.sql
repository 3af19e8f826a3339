{{ config(meta={'date_column': 'trade_date'}) }}

with parts as (select * from {{ ref('int_return_contributions') }}),

returns as (
    select portfolio_id, trade_date, benchmark_id, sum(contribution) as day_return
    from parts
    group by portfolio_id, trade_date, benchmark_id
),

-- Active figures run over the days that have a benchmark.
growth as (
    select
        returns.portfolio_id,
        returns.trade_date,
        returns.benchmark_id,
        returns.day_return,
        benchmark.day_return as benchmark_return,
        product(1 + returns.day_return) over so_far as growth,
        product(1 + returns.day_return) filter (where benchmark.day_return is not null) over so_far as paired_growth,
        product(1 + benchmark.day_return) over so_far as benchmark_growth
    from returns
    left join returns as benchmark
        on returns.benchmark_id = benchmark.portfolio_id and returns.trade_date = benchmark.trade_date
    window so_far as (partition by returns.portfolio_id order by returns.trade_date)
),

days as (
    select
        *,
        {{ factormart.carino('1 + day_return', '1') }} as day_scale,
        {{ factormart.carino('growth', '1') }} as period_scale,
        {{ factormart.carino('1 + day_return', '1 + benchmark_return') }} as active_day_scale,
        {{ factormart.carino('paired_growth', 'benchmark_growth') }} as active_period_scale
    from growth
),

-- A factor keeps its row after its last return, as its part of the linked return stays.
factors as (
    select factor, factor_type, min(trade_date) as first_date
    from parts
    group by factor, factor_type
),

daily as not materialized (
    select
        days.*,
        factors.factor,
        factors.factor_type,
        coalesce(own.contribution, 0) as contribution,
        case
            when days.benchmark_return is not null
                then coalesce(own.contribution, 0) - coalesce(benchmark.contribution, 0)
        end as active_contribution
    from days
    inner join factors on days.trade_date >= factors.first_date
    left join parts as own
        on days.portfolio_id = own.portfolio_id and days.trade_date = own.trade_date and factors.factor = own.factor
    left join parts as benchmark
        on
            days.benchmark_id = benchmark.portfolio_id
            and days.trade_date = benchmark.trade_date
            and factors.factor = benchmark.factor
),

-- An update sums the past once, and runs its windows over the new days only.
earlier as (
    select
        portfolio_id,
        factor,
        sum(contribution * day_scale) as scaled,
        sum(active_contribution * active_day_scale) as active_scaled
    from daily
    where trade_date < {{ factormart.batch_start() }}
    group by portfolio_id, factor
)

select
    daily.portfolio_id,
    daily.trade_date,
    daily.factor,
    daily.factor_type,
    daily.contribution,
    (coalesce(earlier.scaled, 0) + sum(daily.contribution * daily.day_scale) over so_far)
    / daily.period_scale as linked_contribution,
    daily.benchmark_id,
    daily.active_contribution,
    (
        coalesce(earlier.active_scaled, 0)
        + sum(coalesce(daily.active_contribution * daily.active_day_scale, 0)) over so_far
    ) / daily.active_period_scale as linked_active_contribution
from daily
left join earlier on daily.portfolio_id = earlier.portfolio_id and daily.factor = earlier.factor
where {{ factormart.in_batch('daily.trade_date') }}
window so_far as (partition by daily.portfolio_id, daily.factor order by daily.trade_date)
