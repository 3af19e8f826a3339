{{ config(meta={'date_column': 'ex_date', 'lookback': {'stg_dividends': 0, 'int_stock_days': 1}}) }}

-- Each cash dividend, per base share. One that the prices contradict is NULL.
with dividends as (
    {{ factormart.under_current_codes(ref('stg_dividends'), 'ex_date') }}
),

payments as (
    select * from dividends
    where cash_per_share > 0 or (cash_per_share = 0 and coalesce(split_ratio, 1) = 1)
),

closes as (
    select
        payments.security_id,
        payments.ex_date,
        max(panel.close) filter (days.back = 1) as close_before,
        max(panel.close) filter (days.back = 0 and panel.is_trading) as close_after
    from payments
    inner join {{ ref('int_calendar') }} as calendar on payments.ex_date = calendar.trade_date
    cross join unnest([0, 1]) as days (back)
    inner join {{ ref('int_stock_days') }} as panel
        on payments.security_id = panel.security_id and calendar.day_index - days.back = panel.day_index
    group by all
),

checked as (
    select
        payments.*,
        closes.close_before,
        -- A day's noise hides a small dividend, but a price must fall by most of a large one.
        coalesce(
            payments.cash_per_share >= closes.close_before or (
                payments.cash_per_share > 0.25 * closes.close_before
                and closes.close_before - closes.close_after < payments.cash_per_share / 2
            ),
            false
        ) as is_contradicted,
        coalesce(payments.payments_per_year > 12 and payments.payments_per_year != 52, false) as is_too_frequent
    from payments
    left join closes on payments.security_id = closes.security_id and payments.ex_date = closes.ex_date
)

select
    checked.* exclude (split_ratio) replace (
        case when checked.payments_per_year > 0 and not (checked.is_too_frequent and {{ var('input_repairs') }})
            then checked.payments_per_year
        end as payments_per_year
    ),
    -- Cash is paid on the shares held before a bonus issue of the same day.
    case when not (checked.is_contradicted and {{ var('input_repairs') }})
        then checked.cash_per_share * coalesce(splits.split_factor, 1)
    end as cash
from checked
asof left join {{ ref('int_splits') }} as splits
    on checked.security_id = splits.security_id and checked.ex_date > splits.ex_date
