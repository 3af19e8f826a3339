{{ config(materialized='compared_by_date', meta={'date_column': 'month_end'}) }}

-- Each month's last trading day, with the benchmark's returns. A new day moves the running month's
-- row, so every monthly model recomputes that month and needs no rewind of its own.
with days as (
    select calendar.trade_date, calendar.day_index, market.market_return
    from {{ ref('int_calendar') }} as calendar
    left join {{ ref('market_returns') }} as market on calendar.trade_date = market.trade_date
),

index_prices as (select * from {{ ref('int_index_prices') }}),

benchmark as (
    {{ factormart.benchmark_index('index_prices') }}
),

closes as (
    select index_prices.trade_date, index_prices.close, days.day_index
    from index_prices
    inner join benchmark on index_prices.index_id = benchmark.index_id
    inner join days on index_prices.trade_date = days.trade_date
    where index_prices.close > 0
),

months as (
    select
        {{ factormart.month_index('trade_date') }} as month_index,
        max(trade_date) as month_end,
        max(day_index) as day_index,
        case when count(market_return) = count(*) then list_product(list(1 + market_return order by trade_date)) end
            as market_growth
    from days
    group by all
),

-- Holidays cannot be known ahead, so the last month runs while a day remains on which the market may open.
days_left as (
    select count(*) as day_count
    from (select max(trade_date) as last_day from days) as latest,
        lateral (select unnest(range(1, day(last_day(latest.last_day)) - day(latest.last_day) + 1)) as ahead) as later
    where isodow(latest.last_day + cast(later.ahead as integer)) in (
        select unnest([1, 2, 3, 4, 5])
        union
        select isodow(days.trade_date) from days
    )
),

levels as (
    select months.*, case when months.day_index - closes.day_index <= 5 then closes.close end as index_close
    from months
    asof left join closes on months.month_end >= closes.trade_date
)

select
    levels.month_index,
    levels.month_end,
    levels.day_index,
    levels.month_index = max(levels.month_index) over () and days_left.day_count > 0 as is_running_month,
    benchmark.index_id as benchmark_index,
    levels.index_close,
    case
        when benchmark.index_id is null then levels.market_growth
        else levels.index_close / {{ factormart.months_ago('levels.index_close', 1) }}
    end - 1 as benchmark_return,
    case
        when benchmark.index_id is not null
            then {{ factormart.months_ago('levels.index_close', 1) }}
            / {{ factormart.months_ago('levels.index_close', 13) }}
        when count(levels.market_growth) over last_year = 12
            then list_product(list(levels.market_growth) over last_year)
    end - 1 as benchmark_return_12m
from levels
cross join benchmark
cross join days_left
window
    history as (order by levels.month_index),
    last_year as (history range between 12 preceding and 1 preceding)
