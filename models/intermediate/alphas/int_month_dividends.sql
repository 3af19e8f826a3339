{{ config(materialized='ephemeral') }}

-- Dividends per base share: the indicated one, and those that went ex in the quarters of TTM EPS.
with indicated as (
    {{ factormart.in_force_at_month_ends(ref('int_indicated_dividends'), 'valid_from', factormart.end_of_time()) }}
)

select
    months.security_id,
    months.month_end,
    indicated.base_dividend as indicated_dividend,
    {{ factormart.cash_paid('payments', 'payments.ex_date is not null') }} as ttm_dividends
from {{ ref('int_known_months') }} as months
inner join indicated on months.security_id = indicated.security_id and months.month_end = indicated.month_end
left join {{ ref('int_cash_dividends') }} as payments
    on months.security_id = payments.security_id
    and payments.ex_date between months.eps_ttm_start and months.eps_period_end
group by months.security_id, months.month_end, indicated.base_dividend
