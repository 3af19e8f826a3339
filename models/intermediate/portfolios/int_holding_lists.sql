{{ config(materialized='compared_by_date', meta={'date_column': 'trade_date'}) }}

-- Portfolios and indexes as one set of lists, each dated by the first close at which it holds.
with holdings as (
    select given.* replace (coalesce(codes.security_id, given.security_id) as security_id)
    from {{ ref('stg_holdings') }} as given
    left join {{ ref('int_codes') }} as codes
        on given.security_id = codes.given_id and {{ factormart.in_span('given.trade_date', 'codes') }}
),

members as (select * from {{ ref('int_index_members') }} where fault is distinct from 'stray_list'),

calendar as (select trade_date from {{ ref('int_calendar') }}),

securities as (select security_id from {{ ref('int_securities') }}),

futures as (select * from {{ ref('index_futures') }}),

-- An index that shares its id with a portfolio gets a suffix.
indexes as (
    select
        index_id,
        if(index_id in (select holdings.portfolio_id from holdings), index_id || ' (index)', index_id) as portfolio_id,
        min(trade_date) as first_date
    from members
    group by index_id
),

-- The index that a code stands for. IH and IM are also tickers of stocks.
underlyings as (
    select
        held.security_id,
        futures.index_pattern,
        case when not regexp_full_match(held.security_id, futures.index_pattern) then futures.multiplier end
            as multiplier,
        indexes.portfolio_id as index_id
    from (select distinct security_id from holdings) as held
    left join futures
        on
            regexp_full_match(upper(held.security_id), futures.contract_pattern || '|' || futures.index_pattern)
            and not (held.security_id = futures.product and held.security_id in (select * from securities))
    left join indexes
        on held.security_id = indexes.index_id or regexp_full_match(indexes.index_id, futures.index_pattern)
    qualify row_number() over (
        partition by held.security_id
        order by held.security_id != indexes.index_id, indexes.first_date, indexes.index_id
    ) = 1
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
        coalesce(indexes.portfolio_id, holdings.benchmark_id) as benchmark_id,
        underlyings.index_id,
        underlyings.index_pattern,
        underlyings.multiplier
    from holdings
    inner join underlyings on holdings.security_id = underlyings.security_id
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

select
    lists.trade_date,
    lists.valued_on,
    entries.*,
    if('CASH' in (select * from securities), '$CASH', 'CASH') as cash_id
from entries
inner join lists on entries.portfolio_id = lists.portfolio_id and entries.listed_on = lists.listed_on
