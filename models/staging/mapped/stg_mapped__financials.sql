{% set keys = 'security_id, period_end, announced_on, fiscal_year, fiscal_quarter, precedence' -%}

with given as (
    select
        *,
        list_count([*columns(* exclude ({{ keys }}))]) > 0 as has_figures
    from {{ source('mapped', 'financials') }}
),

-- A row with a date and no figures dates its period's statements.
dated as (
    select * exclude (has_figures) replace (
        coalesce(
            announced_on, min(announced_on) filter (not has_figures) over (partition by security_id, period_end)
        ) as announced_on
    )
    from given
    qualify has_figures
),

vendors as (
    select
        * replace (null::double as shares_outstanding),
        {{ factormart.positive('shares_outstanding') }} as capital
    from dated
    where precedence >= 0
),

counted as (
    {{ factormart.with_period_end_shares('vendors') }}
),

-- Chinese statements give share capital in yuan at par. Par is nearly always 1; the first count shows if it is less.
at_par as (
    select
        *,
        case
            when regexp_matches(security_id, '\.(SH|SZ|BJ)$')
                then round(arg_min(shares_outstanding / capital, period_end) over (partition by security_id))
        end as shares_per_yuan
    from counted
)

select * exclude (capital, shares_per_yuan) replace (
    coalesce(capital * greatest(shares_per_yuan, 1), shares_outstanding) as shares_outstanding
)
from at_par
union all by name
-- The user's own mapping is taken as the standard layout is.
select * from dated
where precedence < 0
