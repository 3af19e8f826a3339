{{ config(materialized='ephemeral') }}

-- Dividends per base share. They are 0 for a stock that pays none, and NULL until the input has any.
with months as (select * from {{ ref('int_known_months') }}),

splits as (select * from {{ ref('int_splits') }}),

payments as (
    select * from {{ ref('stg_dividends') }}
    where cash_per_share > 0 or (cash_per_share = 0 and coalesce(split_ratio, 1) = 1)
),

-- Cash is paid on the shares held before a bonus issue of the same day.
rebased as (
    select
        payments.*,
        payments.cash_per_share * coalesce(splits.split_factor, 1) as cash,
        case when payments.payments_per_year > 0 then cash * payments.payments_per_year end as yearly_cash
    from payments
    asof left join splits on payments.security_id = splits.security_id and payments.ex_date > splits.ex_date
),

paid as (
    select
        months.security_id,
        months.month_end,
        arg_max_null(rebased.yearly_cash, rebased.ex_date) filter (rebased.ex_date > months.month_end - 400)
            as annualized,
        sum(rebased.cash) filter (rebased.ex_date > months.month_end - 365) as in_last_year,
        sum(rebased.cash) filter (rebased.ex_date between months.eps_ttm_start and months.eps_period_end) as in_ttm
    from months
    left join rebased
        on months.security_id = rebased.security_id
        and months.month_end >= rebased.ex_date
        and least(months.month_end - 400, months.eps_ttm_start) <= rebased.ex_date
    where months.month_end >= (select min(payments.ex_date) from payments)
    group by all
)

select
    security_id,
    month_end,
    coalesce(annualized, in_last_year, 0) as indicated_dividend,
    coalesce(in_ttm, 0) as ttm_dividends
from paid
