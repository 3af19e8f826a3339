{{ config(materialized='ephemeral') }}

-- What can confirm or contradict a statement when it is published: the count of shares that trade, and the
-- company's statement before. Counts and per-share figures are per base share.
with filings as (
    select
        security_id,
        filing_number,
        known_from,
        period_end,
        filed_on,
        split_factor,
        late_split,
        shares_outstanding as shares,
        total_assets as assets,
        total_liabilities as liabilities,
        total_equity,
        common_equity,
        coalesce(total_equity, common_equity + coalesce(preferred_equity, 0)) as equity,
        coalesce(total_equity, total_assets - total_liabilities) as net_assets,
        coalesce(preferred_equity, 0) as preferred_equity,
        if(net_income_ytd is null or eps_ytd is null, '_qtr', '_ytd') as basis,
        if(basis = '_ytd', fiscal_quarter, 1) as quarters,
        if(basis = '_ytd', net_income_ytd, net_income_qtr) as income,
        if(basis = '_ytd', eps_ytd, eps_qtr) as eps
    from {{ ref('int_filings') }}
),

days as (
    select security_id, period_end as day from filings
    union
    select security_id, filed_on from filings
),

calendar as (
    {{ factormart.last_trading_days() }}
),

splits as (
    {{ factormart.split_spans() }}
),

-- A count that is carried through a suspension is on the share basis of the last trade.
counts as (
    select days.*, panel.total_shares, traded.trade_date as traded_on
    from days
    inner join calendar on days.day = calendar.day
    inner join {{ ref('int_stock_days') }} as panel
        on days.security_id = panel.security_id and calendar.trade_date = panel.trade_date
    left join {{ ref('int_calendar') }} as traded on panel.day_index - panel.days_suspended = traded.day_index
),

traded as (
    select counts.security_id, counts.day, counts.total_shares / coalesce(splits.split_factor, 1) as shares
    from counts
    left join splits
        on counts.security_id = splits.security_id and {{ factormart.in_span('counts.traded_on', 'splits') }}
)

select
    filings.*,
    at_end.shares as traded_at_end,
    at_filing.shares as traded_at_filing,
    {% for name, value in {
        'assets': 'assets', 'liabilities': 'liabilities', 'equity': 'equity', 'net_assets': 'net_assets',
        'common_equity': 'common_equity', 'quarterly_income': 'income / quarters', 'quarterly_eps': 'eps / quarters',
    }.items() -%}
        last_value({{ value }} ignore nulls) over earlier as last_{{ name }},
    {% endfor -%}
    min(filings.shares) over last_year as fewest_shares,
    max(filings.shares) over last_year as most_shares
from filings
left join traded as at_end on filings.security_id = at_end.security_id and filings.period_end = at_end.day
left join traded as at_filing on filings.security_id = at_filing.security_id and filings.filed_on = at_filing.day
window
    filed as (partition by filings.security_id order by filings.filing_number),
    earlier as (filed rows between unbounded preceding and 1 preceding),
    last_year as (filed rows between 4 preceding and 1 preceding)
