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
    select * from dated
    where precedence >= 0
)

-- The user's own mapping is taken as the standard layout is.
select * from dated
where precedence < 0
union all by name
{{ factormart.with_period_end_shares('vendors') }}
