{{ config(materialized='ephemeral') }}

-- Each price with its return, and with share counts that carry forward from earlier rows.
with counted as (
    {{ factormart.with_share_counts(ref('int_prices')) }}
),

prices as (
    select
        * replace (
            shares / coalesce(total_shares_error, 1) as shares,
            floating / coalesce(float_shares_error, 1) as floating,
            market_cap / coalesce(market_cap_error, 1) as market_cap
        ),
        coalesce(volume != 0, true) as has_traded
    from counted
),

beside_the_last as (
    select
        *,
        lead(day_index) over stock as next_day_index,
        lag(close) over stock as last_close,
        lag(adj_factor) over stock as last_adj_factor,
        lag(market_cap) over stock as last_market_cap,
        lag(is_unweighted) over stock as was_unweighted,
        lag(shares ignore nulls) over stock as last_shares,
        lag(floating ignore nulls) over stock as last_floating,
        lag(case when has_traded then day_index end ignore nulls) over stock as last_traded_index
    from prices
    window stock as (partition by security_id order by day_index)
)

select
    security_id,
    day_index,
    next_day_index,
    first_day_index,
    delisted_on,
    has_traded,
    if(has_traded, day_index, last_traded_index) as traded_index,
    has_traded and last_traded_index = day_index - 1 as follows_a_trade,
    is_unweighted,
    close,
    coalesce(shares, last_shares) as total_shares,
    coalesce(market_cap, close * coalesce(shares, last_shares)) as market_cap,
    close * coalesce(floating, last_floating) as float_cap,
    case when not (is_unweighted or was_unweighted) then {{ factormart.weight_cap(
        'coalesce(last_market_cap, last_close * last_shares)', 'last_close * last_floating'
    ) }} end as last_weight_cap,
    volume / coalesce(
        {%- if var('turnover_shares') == 'float' %}floating, last_floating, {% endif %}shares, last_shares
    ) as turnover,
    -- The previous close over the ex-rights reference: 1 except on the day of a split or dividend.
    coalesce(price_adjustment, adj_factor / last_adj_factor, last_close / prev_close, 1) as price_adjustment,
    case when last_close is not null and not is_return_unknown
        then coalesce(
            close * price_adjustment / last_close,
            close * adj_factor / (last_close * last_adj_factor),
            close / prev_close,
            close / last_close
        ) - 1
    end as stock_return
from beside_the_last
