{{ config(materialized='ephemeral') }}

-- Each stock's month ends, with the statements and yearly forecasts in force.
with months as (
    select * from {{ ref('int_stock_months') }}
    where is_covered
),

-- Everything on a row is stale by these last days, so an update need not read further back.
statements as (
    {{ factormart.in_force_at_month_ends(
        ref('int_alpha_statements'), 'known_from', last_day='known_from + ' ~ var('statement_stale_days')
    ) }}
),

forecasts as (
    {{ factormart.in_force_at_month_ends(
        ref('int_forecasts'), 'valid_from', last_day='valid_from + ' ~ var('estimate_stale_days')
    ) }}
)

select
    months.*,
    statements.* exclude (security_id, month_end, month_index),
    {{ factormart.next_twelve_months('this_year_eps', 'next_year_eps', 'this_year_end', 'months.month_end') }}
        as blended_eps,
    forecasts.unreported_year_label,
    forecasts.egrlf
from months
left join statements on months.security_id = statements.security_id and months.month_end = statements.month_end
left join forecasts on months.security_id = forecasts.security_id and months.month_end = forecasts.month_end
