{{ config(meta={'date_column': 'trade_date', 'batch_by': 'day', 'batch_scale': 4}) }}

with entries as (select * from {{ ref('int_list_weights') }}),

lists as (
    select
        portfolio_id,
        trade_date,
        valued_on,
        lead(trade_date, 1, {{ factormart.end_of_time() }}) over (partition by portfolio_id order by trade_date)
            as replaced_on
    from entries
    where is_cash
    qualify trade_date <= {{ factormart.batch_end() }} and replaced_on > {{ factormart.batch_start() }}
),

days as (
    select lists.portfolio_id, lists.trade_date as held_from, calendar.trade_date, calendar.risk_free_return
    from lists
    inner join {{ ref('int_calendar') }} as calendar
        on lists.trade_date <= calendar.trade_date and lists.replaced_on > calendar.trade_date
    where calendar.trade_date <= {{ factormart.batch_end() }}
),

stocks as (
    select security_id, trade_date, stock_return, market_cap
    from {{ ref('int_descriptors') }}
    where
        trade_date between (select min(lists.trade_date) from lists) and {{ factormart.batch_end() }}
        and security_id in (select entries.security_id from entries)
),

-- From the close at which a list was valued, each holding grows with its return. One with no price stands still.
grown as (
    select
        days.portfolio_id,
        days.trade_date,
        entries.security_id,
        entries.benchmark_id,
        entries.is_cash,
        entries.is_cash or stocks.market_cap is not null as is_modelled,
        if(entries.is_cash, days.risk_free_return, coalesce(stocks.stock_return, 0)) as day_return,
        entries.weight * product(if(days.trade_date > entries.valued_on, 1 + day_return, 1))
            over (partition by days.portfolio_id, days.held_from, entries.security_id order by days.trade_date)
            as worth
    from days
    inner join entries on days.portfolio_id = entries.portfolio_id and days.held_from = entries.trade_date
    left join stocks on entries.security_id = stocks.security_id and days.trade_date = stocks.trade_date
),

capital as (
    select portfolio_id, trade_date, sum(worth) as worth
    from grown
    group by portfolio_id, trade_date
)

select
    grown.portfolio_id,
    grown.trade_date,
    grown.security_id,
    case when capital.worth > 0 then grown.worth / capital.worth end as weight,
    grown.is_modelled,
    grown.benchmark_id
from grown
inner join capital on grown.portfolio_id = capital.portfolio_id and grown.trade_date = capital.trade_date
-- An empty cash row stays only where it marks a portfolio whose capital is lost.
where not grown.is_cash or grown.worth != 0 or capital.worth <= 0
order by grown.trade_date
