{{ config(meta={'date_column': 'month_end', 'split_by': 'stock', 'row_cost': 0.1, 'lookback': {'int_months': 0}}) }}

-- Each stock's month. The month in which it is delisted has a return and nothing else.
with months as (select * from {{ ref('int_months') }}),

panel as not materialized (select * from {{ ref('int_stock_days') }}),

month_days as (
    select calendar.trade_date, months.month_index
    from {{ ref('int_calendar') }} as calendar
    inner join months on {{ factormart.month_index('calendar.trade_date') }} = months.month_index
),

splits as (select * from {{ ref('int_splits') }}),

industries as (select * from {{ ref('int_industry_spans') }}),

returns as (
    select panel.security_id, month_days.month_index, product(1 + panel.stock_return) as growth
    from panel
    inner join month_days on panel.trade_date = month_days.trade_date
    group by all
),

ends as (
    select security_id, trade_date, day_index, days_suspended, is_covered, in_universe, close, market_cap, weight_cap
    from panel
    where trade_date in (select months.month_end from months)
),

-- A close that is carried over a split is on the old share basis, so it is read with its own date.
last_trades as (
    select ends.security_id, ends.trade_date as month_end, panel.trade_date, panel.close
    from ends
    inner join panel on ends.security_id = panel.security_id and ends.day_index - ends.days_suspended = panel.day_index
    where ends.days_suspended > 0 and ends.security_id in (select splits.security_id from splits)
),

closes as (
    select
        ends.* replace (coalesce(last_trades.close, ends.close) as close),
        coalesce(last_trades.trade_date, ends.trade_date) as closed_on
    from ends
    left join last_trades on ends.security_id = last_trades.security_id and ends.trade_date = last_trades.month_end
),

rebased as (
    select closes.*, closes.close * coalesce(splits.split_factor, 1) as base_close
    from closes
    asof left join splits on closes.security_id = splits.security_id and closes.closed_on >= splits.ex_date
)

select
    returns.security_id,
    months.month_end,
    months.month_index,
    coalesce(rebased.is_covered, false) as is_covered,
    coalesce(rebased.in_universe, false) as in_universe,
    industries.industry,
    rebased.market_cap,
    rebased.weight_cap,
    rebased.base_close,
    returns.growth as total_growth
from returns
inner join months on returns.month_index = months.month_index
left join rebased on returns.security_id = rebased.security_id and months.month_end = rebased.trade_date
left join industries
    on returns.security_id = industries.security_id and {{ factormart.in_span('months.month_end', 'industries') }}
