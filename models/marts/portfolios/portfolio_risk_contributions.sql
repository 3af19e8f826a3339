{{ config(materialized='portable_view') }}

select
    parts.portfolio_id,
    parts.trade_date,
    parts.factor,
    parts.factor_type,
    case when risk.total_risk = 0 then 0 else parts.variance / risk.total_risk end as risk_contribution,
    case when risk.tracking_error = 0 then 0 else parts.active_variance / risk.tracking_error end
        as tracking_error_contribution
from {{ ref('int_portfolio_variances') }} as parts
inner join {{ ref('portfolio_risk') }} as risk
    on parts.portfolio_id = risk.portfolio_id and parts.trade_date = risk.trade_date
