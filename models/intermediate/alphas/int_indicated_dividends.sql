{{ config(materialized='compared_by_date', meta={'date_column': 'valid_from'}) }}

-- The indicated yearly dividend, on each day on which it may change. A row holds until the stock's next. Rows start
-- with the input's first cash dividend, so a missing table does not read as a dividend of 0.
with payments as (select * from {{ ref('int_cash_dividends') }}),

splits as (select * from {{ ref('int_splits') }}),

earliest as (select min(ex_date) as ex_date from payments),

changes as (
    select security_id, unnest([ex_date, ex_date + 365, ex_date + 400]) as dated from payments
    union all
    select security_id, ex_date from splits
    union all
    select security_id, first_priced_on from {{ ref('int_securities') }}
),

days as (
    select distinct
        changes.security_id,
        greatest(changes.dated, securities.first_priced_on, earliest.ex_date) as valid_from
    from changes
    inner join {{ ref('int_securities') }} as securities on changes.security_id = securities.security_id
    inner join earliest on earliest.ex_date is not null
),

paid as (
    select
        days.security_id,
        days.valid_from,
        case
            when arg_max_null(payments.payments_per_year, payments.ex_date) is not null
                then arg_max_null(payments.cash * payments.payments_per_year, payments.ex_date)
            else {{ factormart.cash_paid('payments', 'payments.ex_date > days.valid_from - 365') }}
        end as base_dividend
    from days
    left join payments
        on days.security_id = payments.security_id
        and days.valid_from >= payments.ex_date and days.valid_from - 400 < payments.ex_date
    group by days.security_id, days.valid_from
)

select paid.*, paid.base_dividend / coalesce(splits.split_factor, 1) as dividend
from paid
asof left join splits on paid.security_id = splits.security_id and paid.valid_from >= splits.ex_date
