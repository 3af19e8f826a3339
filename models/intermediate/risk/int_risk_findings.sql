{{ config(materialized='compared_by_date') }}

with entries as (select * from {{ ref('int_list_weights') }}),

lists as (select * from entries where is_cash),

regressions as (select trade_date from {{ ref('regression_stats') }}),

-- Consecutive days with no regression share a count of the regressions before them.
gaps as (
    select min(trade_date) as first_date, max(trade_date) as last_date, count(*) as day_count
    from (
        select
            calendar.trade_date,
            calendar.day_index,
            regressions.trade_date is null as is_missing,
            count(regressions.trade_date) over (order by calendar.trade_date) as gap
        from {{ ref('int_calendar') }} as calendar
        left join regressions on calendar.trade_date = regressions.trade_date
    ) as days
    where is_missing and day_index > 1
    group by gap
),

unmodelled as (
    select
        portfolio_id,
        security_id,
        min(trade_date) as first_date,
        arg_min_null(weight, trade_date) as weight,
        count(*) as day_count
    from {{ ref('portfolio_holdings') }}
    where not is_modelled
    group by portfolio_id, security_id
),

sources as (select distinct portfolio_id, if(read_as = 'index', 'index_weights', 'holdings') as table_name from lists),

list_notes (portfolio_id, trade_date, issue, detail, action) as (
    select portfolio_id, trade_date, 'weights in percent',
        printf('the weights add up to %.4g', 100 * listed_weight), 'divided by 100'
    from lists where read_as = 'percent'
    union all
    select portfolio_id, trade_date, 'weights do not add up to 100%',
        printf('the weights add up to %.2f%%', 100 * listed_weight), 'the rest is held as cash'
    from lists where read_as in ('fractions', 'percent') and abs(listed_weight - 1) > 0.005
    union all
    select portfolio_id, trade_date, 'capital not known', 'the values net to under a tenth of their gross',
        'the larger side is taken as the capital; add a cash row to state it'
    from lists where read_as = 'hedged values' and listed_weight is not null
    union all
    select portfolio_id, trade_date, 'several benchmarks', 'one list names more than one', 'used ' || benchmark_id
    from lists where has_several_benchmarks
    union all
    select portfolio_id, trade_date, 'unknown benchmark',
        benchmark_id || ' has no list in index_weights or holdings by then', 'active figures are NULL until it has'
    from lists
    where benchmark_id is not null and not exists (
        select 1 from lists as known where known.portfolio_id = lists.benchmark_id and known.trade_date <= lists.trade_date
    )
    union all
    select portfolio_id, trade_date, 'portfolio has no value', 'its holdings are worth nothing, or cannot be valued',
        'no figures on those days'
    from {{ ref('portfolio_holdings') }}
    group by portfolio_id, trade_date
    having count(weight) = 0
),

findings (table_name, security_id, issue_date, issue, detail, action) as (
    select 'prices', null::varchar, first_date, 'too few stocks for the factor regression',
        printf('%d trading day(s), to %s', day_count, last_date::varchar), 'no factor or specific returns on those days'
    from gaps
    union all
    select table_name, security_id, first_date, 'holding not in the risk model',
        printf('%s: no exposures on %d day(s), at first with weight %s', portfolio_id, day_count,
            coalesce(printf('%.2f%%', 100 * weight), 'unknown')),
        'left out of exposures and risk, and shown as unmodelled'
    from unmodelled inner join sources using (portfolio_id)
    union all
    select table_name, security_id, min(trade_date), 'holding has no weight',
        portfolio_id || ': no amount in the same terms as the rest of its list, or no price to value it',
        'listed with a NULL weight; the other holdings make up the portfolio'
    from entries inner join sources using (portfolio_id)
    where weight is null and not is_cash
    group by table_name, portfolio_id, security_id
    union all
    select table_name, null, min(trade_date), issue,
        printf('%s, on %d date(s): %s', portfolio_id, count(*), arg_min(detail, trade_date)), arg_min(action, trade_date)
    from list_notes inner join sources using (portfolio_id)
    group by table_name, portfolio_id, issue
    union all
    select 'holdings', null, min(trade_date), 'list dated after the last price', portfolio_id,
        'not used until there are prices for that day'
    from {{ ref('stg_holdings') }}
    where trade_date > (select max(calendar.trade_date) from {{ ref('int_calendar') }} as calendar)
    group by portfolio_id
)

select * from findings
