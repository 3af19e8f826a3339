{{ config(meta={
    'date_column': 'trade_date', 'split_by': 'day', 'row_cost': 0.25,
    'lookback': {'int_stock_growth': 0, 'int_index_growth': 0},
}) }}

with stocks as not materialized (select *, weight * exp(log_growth) as worth from {{ ref('int_stock_growth') }}),

indexes as (select *, weight * exp(log_growth) as worth from {{ ref('int_index_growth') }}),

members as (
    select *, worth / sum(worth) over (partition by portfolio_id, trade_date) as share
    from stocks
    where worth is not null and portfolio_id in (select indexes.index_id from indexes)
),

-- An index is looked through to its members. On a day when it has none, it is a holding that the model lacks.
lines as (
    select portfolio_id, trade_date, benchmark_id, security_id, is_cash, is_modelled, worth from stocks
    union all
    select
        indexes.portfolio_id,
        indexes.trade_date,
        indexes.benchmark_id,
        coalesce(members.security_id, indexes.security_id) as security_id,
        coalesce(members.is_cash, false) as is_cash,
        coalesce(members.is_modelled, false) as is_modelled,
        indexes.worth * coalesce(members.share, 1) as worth
    from indexes
    left join members
        on
            indexes.index_id = members.portfolio_id
            and indexes.trade_date = members.trade_date
            and indexes.worth is not null
),

holdings as (
    select * exclude (worth), sum(worth) as worth
    from lines
    group by all
),

capital as (
    select portfolio_id, trade_date, sum(worth) as worth
    from holdings
    group by portfolio_id, trade_date
)

select
    holdings.portfolio_id,
    holdings.trade_date,
    holdings.security_id,
    case when capital.worth > 0 then holdings.worth / capital.worth end as weight,
    holdings.is_modelled,
    holdings.benchmark_id,
    holdings.is_cash
from holdings
inner join capital on holdings.portfolio_id = capital.portfolio_id and holdings.trade_date = capital.trade_date
-- An empty cash row stays only where it marks a portfolio whose capital is lost.
where not holdings.is_cash or holdings.worth != 0 or capital.worth <= 0
order by holdings.trade_date
