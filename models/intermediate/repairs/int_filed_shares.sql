{{ config(materialized='ephemeral') }}

-- The share count of each announcement, as a witness of the counts that come with prices.
with financials as (
    {{ factormart.under_current_codes(ref('stg_financials'), 'announced_on', ['period_end']) }}
)

select
    security_id,
    announced_on,
    arg_max(shares_outstanding, period_end) as shares,
    arg_max(
        coalesce(net_income_ytd / nullif(eps_ytd, 0), net_income_qtr / nullif(eps_qtr, 0)) / shares_outstanding,
        period_end
    ) between 0.8 and 1.25 as eps_agrees
from financials
where shares_outstanding > 0 and announced_on > period_end
group by all
