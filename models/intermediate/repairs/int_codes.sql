{{ config(materialized='compared_by_date') }}

-- The spans in which an id of the input stands for another id of the warehouse.
with recursive changes as (
    select * from {{ ref('stg_code_changes') }}
    where old_id != security_id and changed_on <= (select max(trade_date) from {{ ref('int_calendar') }})
),

prices as not materialized (select security_id, trade_date from {{ ref('stg_prices') }}),

links as (
    select
        changes.*,
        later.changed_on as next_changed_on
    from changes
    asof left join changes as later on changes.security_id = later.old_id and changes.changed_on < later.changed_on
),

chains as (
    select old_id as given_id, changed_on as retired_on, security_id, next_changed_on from links
    union all
    select chains.given_id, chains.retired_on, links.security_id, links.next_changed_on
    from chains
    inner join links on chains.security_id = links.old_id and chains.next_changed_on = links.changed_on
),

last_prices as (
    select security_id, max(trade_date) as last_priced_on
    from prices
    where security_id in (select changes.old_id from changes)
    group by security_id
),

-- A retired code goes on meaning the same company, as in a list of holdings, unless it has prices again.
changed as (
    select
        chains.given_id,
        chains.security_id,
        chains.retired_on,
        lag(chains.retired_on, 1, {{ factormart.beginning_of_time() }}) over code as valid_from,
        coalesce(
            case when last_prices.last_priced_on >= chains.retired_on then chains.retired_on end,
            case when lead(chains.retired_on) over code is not null then chains.retired_on end,
            {{ factormart.end_of_time() }}
        ) as valid_to
    from chains
    left join last_prices on chains.given_id = last_prices.security_id
    where chains.next_changed_on is null
    window code as (partition by chains.given_id order by chains.retired_on)
),

-- Prices that stop over a month before the code's listing date, and start again with it, are an earlier company's.
reused as (
    select
        securities.security_id as given_id,
        securities.security_id || if({{ var('input_repairs') }}, '~old', '') as security_id,
        securities.listed_on as retired_on,
        {{ factormart.beginning_of_time() }} as valid_from,
        securities.listed_on - 30 as valid_to
    from {{ ref('stg_securities') }} as securities
    inner join prices on securities.security_id = prices.security_id and prices.trade_date <= securities.listed_on + 7
    where securities.security_id not in (select unnest([changes.old_id, changes.security_id]) from changes)
    group by securities.security_id, securities.listed_on
    having max(prices.trade_date) filter (prices.trade_date < securities.listed_on) < securities.listed_on - 30
        and max(prices.trade_date) >= securities.listed_on
)

select *, 'code_change' as reason from changed
union all by name
select *, 'code_reused' as reason from reused
