{{ config(materialized='ephemeral') }}

select
    security_id,
    month_end,
    coalesce(operating_eps, eps) / nullif(indicated_dividend, 0) as dividend_coverage,
    case when total_assets is not null then (net_income - operating_cash_flow) / nullif(year_ago_assets, 0) end
        as accruals,
    current_assets / nullif(current_liabilities, 0) as current_ratio,
    total_debt / nullif(total_assets, 0) as debt_to_assets,
    {{ factormart.free_cash_flow() }} / nullif(4 * capital_avg4, 0) as fcf_return_on_invested_capital,
    case when equity_avg4 > 0 then net_income / equity_avg4 end as return_on_equity
from {{ ref('int_month_figures') }}
