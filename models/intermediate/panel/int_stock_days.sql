{{ config(meta={
    'date_column': 'trade_date', 'batch_by': 'stock', 'joins_as_written': true,
    'compressed_numbers': ['close', 'total_shares', 'implied_split_ratio'],
}) }}

-- One row for every trading day from a stock's first price until it is delisted.
with calendar as (select * from {{ ref('int_calendar') }}),

securities as (
    select securities.*, calendar.day_index as first_day_index
    from {{ ref('int_securities') }} as securities
    inner join calendar on securities.first_priced_on = calendar.trade_date
),

universe as (select * from {{ ref('int_universe_spans') }}),

priced as (
    select
        security_id,
        day_index as priced_index,
        next_day_index,
        last_date,
        close,
        has_traded,
        coalesce(total_shares, last_total_shares) as shares,
        coalesce(float_shares, last_float_shares) as floating,
        coalesce(market_cap, close * shares) as total_cap,
        {{ factormart.weight_cap('total_cap', 'close * floating') }} as weight_cap,
        {{ factormart.weight_cap(
            'coalesce(last_market_cap, last_close * last_total_shares)', 'last_close * last_float_shares'
        ) }} as last_weight_cap,
        -- The previous close over the ex-rights reference: 1 except on the day of a split or dividend.
        coalesce(adj_factor / last_adj_factor, last_close / prev_close, 1) as price_adjustment,
        coalesce(close * adj_factor / (last_close * last_adj_factor), close / prev_close, close / last_close)
        - 1 as priced_return,
        last_close is null as is_first,
        last_traded_index = day_index - 1 as traded_yesterday,
        case when has_traded then day_index else last_traded_index end as traded_index,
        volume / {{ 'coalesce(floating, shares)' if var('turnover_shares') == 'float' else 'shares' }}
            as priced_turnover
    from {{ ref('int_priced_days') }}
),

-- A price row also stands for the days without one that follow it.
days as (
    select
        *,
        unnest(range(priced_index, coalesce(next_day_index, (select max(calendar.day_index) + 1 from calendar))))
            as day_index
    from priced
),

returns as (
    select
        *,
        day_index = priced_index as is_priced,
        is_priced and has_traded as is_trading,
        case when not is_priced then 0 when not is_first then priced_return end as stock_return,
        case when is_trading and traded_yesterday then priced_return end as one_day_return
    from days
)

select
    returns.security_id,
    calendar.trade_date,
    calendar.day_index,
    calendar.day_index - securities.first_day_index as days_priced_before,
    calendar.day_index - coalesce(returns.traded_index, securities.first_day_index) as days_suspended,
    days_suspended <= {{ var('max_suspension_days') }} as is_covered,
    returns.is_trading,
    returns.is_trading and returns.total_cap is not null and today.security_id is not null as in_universe,
    returns.close,
    returns.shares as total_shares,
    returns.total_cap as market_cap,
    returns.weight_cap,
    returns.stock_return,
    returns.one_day_return,
    case when returns.is_trading then returns.priced_turnover else 0 end as turnover,
    case when returns.one_day_return is not null and yesterday.security_id is not null then returns.last_weight_cap end
        as market_weight,
    case
        when returns.is_priced and returns.price_adjustment not between 1 / 1.095 + 1e-12 and 1.095 - 1e-12
            then returns.price_adjustment
    end as implied_split_ratio
from returns
inner join calendar on returns.day_index = calendar.day_index
inner join securities on returns.security_id = securities.security_id and calendar.trade_date < securities.delisted_on
left join universe as today
    on returns.security_id = today.security_id and {{ factormart.in_span('calendar.trade_date', 'today') }}
left join universe as yesterday
    on returns.security_id = yesterday.security_id and {{ factormart.in_span('returns.last_date', 'yesterday') }}
