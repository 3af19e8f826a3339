{{ config(meta={'date_column': 'trade_date'}) }}

with entries as (select * from {{ ref('int_holding_lists') }} where {{ factormart.in_batch() }}),

prices as (
    select security_id, trade_date, close, weight_cap
    from {{ ref('int_stock_days') }}
    where
        {{ factormart.in_batch(lookback=1) }}
        and (security_id, trade_date) in (
            select (entries.security_id, entries.valued_on) from entries
            where entries.weight is null or entries.shares is not null
        )
),

valued as (
    select
        entries.*,
        entries.security_id = 'CASH' as is_cash,
        case
            when entries.is_index then prices.weight_cap
            else coalesce(entries.market_value, entries.shares * if(is_cash, 1, prices.close))
        end as worth
    from entries
    left join prices on entries.security_id = prices.security_id and entries.valued_on = prices.trade_date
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

totals as (
    select
        *,
        sum(amount) over list as net,
        sum(abs(amount)) over list as gross,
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

weights as (
    select
        portfolio_id,
        trade_date,
        listed_on,
        valued_on,
        list_benchmark_id as benchmark_id,
        has_several_benchmarks,
        read_as,
        net / capital as listed_weight,
        is_cash,
        security_id,
        amount / capital as weight
    from readings
)

select * from weights
where not is_cash and weight is distinct from 0
union all by name
-- Whatever is not in stocks is cash. Every list has this row, which also stands for the list.
select
    * exclude (in_stocks),
    true as is_cash,
    'CASH' as security_id,
    case when listed_weight is not null then if(abs(1 - in_stocks) < 1e-12, 0, 1 - in_stocks) end as weight
from (
    select * exclude (is_cash, security_id, weight), coalesce(sum(weight) filter (where not is_cash), 0) as in_stocks
    from weights
    group by all
) as lists
