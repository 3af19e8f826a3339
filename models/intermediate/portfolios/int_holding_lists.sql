{{ config(materialized='compared_by_date', meta={'date_column': 'trade_date'}) }}

-- Portfolios and indexes as one set of lists, each dated by the first close at which it holds.
with holdings as (select * from {{ ref('stg_holdings') }}),

members as (select * from {{ ref('stg_index_weights') }}),

calendar as (select trade_date from {{ ref('int_calendar') }}),

-- An index that shares its id with a portfolio gets a suffix.
indexes as (
    select
        index_id,
        if(index_id in (select holdings.portfolio_id from holdings), index_id || ' (index)', index_id) as portfolio_id
    from (select distinct index_id from members) as ids
),

entries as (
    select
        holdings.portfolio_id,
        false as is_index,
        holdings.trade_date as listed_on,
        holdings.security_id,
        holdings.weight,
        holdings.shares,
        holdings.market_value,
        coalesce(indexes.portfolio_id, holdings.benchmark_id) as benchmark_id
    from holdings
    left join indexes on holdings.benchmark_id = indexes.index_id
    union all by name
    select indexes.portfolio_id, true as is_index, members.trade_date as listed_on, members.security_id, members.weight
    from members
    inner join indexes on members.index_id = indexes.index_id
),

-- Of the lists that fall between two closes, the latest holds.
lists as (
    select
        lists.portfolio_id,
        lists.listed_on,
        next_close.trade_date,
        coalesce(last_close.trade_date, next_close.trade_date) as valued_on
    from (select distinct portfolio_id, listed_on from entries) as lists
    asof inner join calendar as next_close on lists.listed_on <= next_close.trade_date
    asof left join calendar as last_close on lists.listed_on >= last_close.trade_date
    qualify lists.listed_on = max(lists.listed_on) over (partition by lists.portfolio_id, next_close.trade_date)
)

select lists.trade_date, lists.valued_on, entries.*
from entries
inner join lists on entries.portfolio_id = lists.portfolio_id and entries.listed_on = lists.listed_on
