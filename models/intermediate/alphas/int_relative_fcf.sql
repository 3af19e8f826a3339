{{ config(meta={'date_column': 'month_end', 'lookback': {'int_month_figures': 0}}) }}

-- Free cash flow to price, as a z-score among the industry's universe stocks. One wild value would decide the
-- industry's mean and spread, so it is left out if the company's net income does not bear it out.
with ratios as (
    select
        security_id,
        month_end,
        industry,
        in_universe,
        abs({{ factormart.free_cash_flow() }} - coalesce(net_income, 0)) > total_assets / 2 as is_unearned,
        {{ factormart.free_cash_flow() }} / (shares_outstanding_avg4 * base_close) as fcf_to_price
    from {{ ref('int_month_figures') }}
    where fcf_to_price is not null and industry is not null
),

markets as (
    select month_end, median(fcf_to_price) as centre, 1.4826 * mad(fcf_to_price) as spread
    from ratios
    where in_universe
    group by month_end
),

marked as (
    select
        ratios.*,
        coalesce(is_unearned and spread > 0 and abs(fcf_to_price - centre) > 10 * spread, false) as is_outlier,
        case when not (is_outlier and {{ var('input_repairs') }}) then fcf_to_price end as kept
    from ratios
    left join markets using (month_end)
),

industries as (
    select month_end, industry, avg(kept) as mean, stddev_samp(kept) as stdev
    from marked
    where in_universe
    group by all
)

select
    security_id,
    month_end,
    fcf_to_price,
    is_outlier,
    {{ factormart.z_score('kept', 'mean', 'stdev') }} as industry_relative_fcf_to_price
from marked
inner join industries using (month_end, industry)
