{{ config(materialized='ephemeral') }}

with entries as not materialized (
    select *, if(read_as = 'index', 'index_weights', 'holdings') as source from {{ ref('int_list_weights') }}
),

lists as (
    select
        *,
        min(trade_date) over (partition by portfolio_id) as first_date,
        lag(holding_count) over (partition by portfolio_id order by trade_date) as last_holding_count
    from entries
    where is_cash
),

members as (select * from {{ ref('int_index_members') }} where fault is not null),

portfolios as (select distinct portfolio_id, source, first_date from lists),

holdings as not materialized (
    select held.*, portfolios.source
    from {{ ref('portfolio_holdings') }} as held
    inner join portfolios on held.portfolio_id = portfolios.portfolio_id
)

select {{ factormart.finding(
    '(source)', 'unmodelled_holding', '{}: no exposures on {:,} day(s). Its weight was at first {}.',
    'Left out of exposures and risk, and shown as unmodelled.', 'portfolio_id', 'count(*)',
    "coalesce(printf('%.2f%%', 100 * arg_min_null(weight, trade_date)), 'unknown')",
    stock='security_id', day='min(trade_date)'
) }}
from holdings
where not is_modelled
group by source, portfolio_id, security_id
union all
select {{ factormart.finding(
    '(source)', 'capital_lost', '{}: short positions lost all the capital, on {:,} day(s).',
    'Those days have no weights, risk or attribution.', 'portfolio_id', 'count(distinct trade_date)',
    day='min(trade_date)'
) }}
from holdings
where weight is null and is_cash
group by source, portfolio_id
union all
select {{ factormart.finding(
    '(source)', 'holding_without_weight', '{}: no amount in the terms of the rest of its list, or no price.',
    'Its weight is NULL. The other holdings make up the portfolio.', 'portfolio_id',
    stock='security_id', day='min(trade_date)'
) }}
from entries
where weight is null and not is_cash
group by source, portfolio_id, security_id
union all
select {{ factormart.list_finding(
    'weights_in_percent', 'the weights add up to {:.4g}.', 'Divided by 100.', '100 * listed_weight'
) }}
from lists
where read_as = 'percent'
group by portfolio_id
union all
select {{ factormart.list_finding(
    'weights_incomplete', 'the weights add up to {:.2f}%.', 'The difference from 100% is cash.', '100 * listed_weight'
) }}
from lists
where read_as in ('fractions', 'percent') and abs(listed_weight - 1) > 0.005
group by portfolio_id
union all
select {{ factormart.list_finding(
    'capital_unknown', 'the values net to {:.1f}% of the larger side.',
    'That side is taken as the capital. Add a cash row to state it.', '100 * listed_weight'
) }}
from lists
where read_as = 'hedged values' and listed_weight is not null
group by portfolio_id
union all
select {{ factormart.list_finding(
    'weights_as_values', 'the weights add up to {:.4g}.', 'Read as market values.', 'given_total'
) }}
from lists
where read_as in ('values', 'hedged values') and given_total is not null
group by portfolio_id
union all
select {{ factormart.list_finding(
    'short_list', 'only {:,} holding(s), a fifth or less of the list before.',
    'Used as the whole portfolio. Check the dates of those rows.', 'holding_count'
) }}
from lists
where source = 'holdings' and holding_count > 0 and last_holding_count >= 5 * holding_count
group by portfolio_id
union all
select {{ factormart.finding(
    'holdings', 'outsized_holding', '{}: one of {:,} holdings is {:.0f}% of the capital.',
    'Used as given. Check its amount.', 'portfolio_id', 'arg_min(holding_count, trade_date)',
    '100 * arg_min(weight, trade_date)', stock='security_id', day='min(trade_date)'
) }}
from entries
where
    source = 'holdings' and not is_cash and not is_future and index_id is null
    and holding_count >= 10 and abs(weight) > 0.5
group by portfolio_id, security_id
union all
select {{ factormart.finding(
    'holdings', 'future_without_index', '{}: index_weights has no members for the index of this future.',
    'It is not looked through, so risk is as if it were not held.', 'portfolio_id',
    stock='security_id', day='min(trade_date)'
) }}
from entries
where is_future and index_id is null
group by portfolio_id, security_id
union all
select {{ factormart.finding(
    'index_weights', 'index_weights_rescaled', '{}, in {:,} list(s): the weights add up to {:.4g}.',
    'Rescaled to add up to 1.', 'portfolio_id', 'count(*)', 'arg_min(given_total, trade_date)', day='min(trade_date)'
) }}
from lists
where source = 'index_weights' and not {{ factormart.adds_up('given_total') }}
group by portfolio_id
union all
select {{ factormart.repair_finding(
    'index_weights', 'index_weight_repaired', '{}: the list does not add up with a weight of {:.6g}, and does with {:.6g}.',
    'the second was used.', 'index_id', 'given_weight', 'weight', stock='security_id', day='trade_date'
) }}
from members
where weight is not null
union all
select {{ factormart.repair_finding(
    'index_weights', 'index_weight_impossible', '{}: a weight of {:.6g} is negative, or more than all the others.',
    'its weight is NULL. The other members make up the index.', 'index_id', 'given_weight',
    stock='security_id', day='trade_date'
) }}
from members
where weight is null and fault != 'stray_list'
union all
select {{ factormart.repair_finding(
    'index_weights', 'stray_index_list', '{}: only {:,} member(s) have this date, a fifth or less of the list before.',
    'the list before stays in force.', 'index_id', 'count(*)', stock='min(security_id)', day='trade_date'
) }}
from members
where fault = 'stray_list'
group by index_id, trade_date
union all
select {{ factormart.list_finding(
    'several_benchmarks', 'its rows name different benchmarks, the last by name being {}.', 'That one was used.',
    'benchmark_id'
) }}
from lists
where has_several_benchmarks
group by portfolio_id
union all
select {{ factormart.list_finding(
    'unknown_benchmark', '{} has no list in index_weights or holdings by then.',
    'Active figures are NULL until it has.', 'benchmark_id'
) }}
from lists
where
    benchmark_id is not null
    and not exists (
        select 1 from portfolios
        where portfolios.portfolio_id = lists.benchmark_id and portfolios.first_date <= lists.trade_date
    )
group by portfolio_id
union all
select {{ factormart.finding(
    'holdings', 'list_after_prices', '{}: a list is dated after the last price.',
    'Not used until prices reach that day.', 'portfolio_id', day='min(trade_date)'
) }}
from {{ ref('stg_holdings') }}
where trade_date > (select max(calendar.trade_date) from {{ ref('int_calendar') }} as calendar)
group by portfolio_id
