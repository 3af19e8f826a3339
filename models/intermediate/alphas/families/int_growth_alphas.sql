{{ config(materialized='ephemeral') }}

select
    security_id,
    month_end,
    case when eps_3y_ago > 0 then eps / eps_3y_ago - 1 end as eps_growth_3y,
    case when revenue > 0 and revenue_3y_ago > 0
        then cbrt((revenue / shares_outstanding_avg4) / (revenue_3y_ago / shares_avg4_3y_ago)) - 1
    end as sales_per_share_growth_3y,
    (eps - ttm_dividends) / nullif(4 * common_equity_avg4 / shares_outstanding_avg4, 0) as reinvestment_rate
from {{ ref('int_month_figures') }}
