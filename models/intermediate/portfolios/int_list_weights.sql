{{ config(meta={
    'date_column': 'trade_date', 'lookback': {'int_holding_lists': 0, 'int_stock_days': 1, 'stg_index_prices': 1},
}) }}

with entries as (select * from {{ ref('int_holding_lists') }}),

prices as (
    select security_id, trade_date, close, market_cap, weight_cap
    from {{ ref('int_stock_days') }}
    where (security_id, trade_date) in (
        select (entries.security_id, entries.valued_on) from entries
        where entries.weight is null or entries.shares is not null or entries.index_id is not null
    )
),

levels as (
    select lines.security_id, levels.trade_date, arg_min(levels.close, levels.index_id) as close
    from (
        select distinct security_id, valued_on, index_pattern from entries
        where index_id is not null or index_pattern is not null
    ) as lines
    inner join {{ ref('stg_index_prices') }} as levels on lines.valued_on = levels.trade_date
    where lines.security_id = levels.index_id or regexp_full_match(levels.index_id, lines.index_pattern)
    group by lines.security_id, levels.trade_date
),

valued as (
    select
        -- A stock that shares an index's id is the stock.
        entries.* replace (case when prices.market_cap is null then entries.index_id end as index_id),
        entries.security_id = entries.cash_id as is_cash,
        entries.multiplier is not null as is_future,
        entries.shares * coalesce(entries.multiplier, 1) * if(is_cash, 1, coalesce(prices.close, levels.close))
            as worth_at_close,
        case
            when entries.is_index then prices.weight_cap
            -- Brokers show a short future's value without its sign, or as 0.
            when is_future and entries.shares < 0 then coalesce(-abs(nullif(entries.market_value, 0)), worth_at_close)
            when is_future then coalesce(nullif(entries.market_value, 0), worth_at_close, entries.market_value)
            else coalesce(entries.market_value, worth_at_close)
        end as worth
    from entries
    left join prices on entries.security_id = prices.security_id and entries.valued_on = prices.trade_date
    left join levels on entries.security_id = levels.security_id and entries.valued_on = levels.trade_date
),

-- A list is read by weight or by value, whichever more of its rows give. An index with any weights, by weight.
amounts as (
    select
        *,
        count(weight) over list >= greatest(count(worth) filter (where not is_index) over list, 1) as is_by_weight,
        if(is_by_weight, weight, worth) as amount
    from valued
    window list as (partition by portfolio_id, trade_date)
),

-- A future takes no capital, unless the list holds nothing else.
totals as (
    select
        *,
        coalesce(sum(amount) filter (where not is_future) over list, sum(amount) over list) as net,
        coalesce(sum(abs(amount)) filter (where not is_future) over list, sum(abs(amount)) over list) as gross,
        count(*) filter (where not is_cash) over list as holding_count,
        max(benchmark_id) over list as list_benchmark_id,
        min(benchmark_id) over list != max(benchmark_id) over list as has_several_benchmarks
    from amounts
    window list as (partition by portfolio_id, trade_date)
),

-- No portfolio is taken to be levered more than ten times.
readings as (
    select
        *,
        case
            when is_index then 'index'
            when is_by_weight and gross <= 10 then 'fractions'
            when is_by_weight and gross <= 1000 then 'percent'
            when net > gross / 10 then 'values'
            else 'hedged values'
        end as read_as,
        nullif(case read_as
            when 'fractions' then 1
            when 'percent' then 100
            when 'hedged values' then (gross + abs(net)) / 2
            else net
        end, 0) as capital
    from totals
),

-- A company may be listed under an old code and a new one.
weights as (
    select
        portfolio_id,
        trade_date,
        listed_on,
        valued_on,
        list_benchmark_id as benchmark_id,
        has_several_benchmarks,
        read_as,
        case when is_by_weight then net end as given_total,
        net / capital as listed_weight,
        holding_count,
        cash_id,
        is_cash,
        is_future,
        security_id,
        index_id,
        sum(amount / capital) as weight
    from readings
    group by all
)

select * exclude (cash_id) from weights
where not is_cash and weight is distinct from 0
union all by name
-- Whatever is not in stocks is cash. Every list has this row, which also stands for the list.
select
    * exclude (in_stocks, cash_id),
    true as is_cash,
    cash_id as security_id,
    case when listed_weight is not null then if(abs(1 - in_stocks) < 1e-12, 0, 1 - in_stocks) end as weight
from (
    select
        * exclude (is_cash, is_future, security_id, index_id, weight),
        coalesce(sum(weight) filter (where not is_cash), 0) as in_stocks
    from weights
    group by all
) as lists
