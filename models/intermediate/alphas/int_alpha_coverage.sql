{{ config(meta={'date_column': 'trade_date', 'lookback': {'alpha_factors': 0, 'int_stock_months': 0}}) }}

with caps as (select security_id, month_end, weight_cap from {{ ref('int_stock_months') }}),

shares as (
    select
        month_end as trade_date,
        {% for name in factormart.alpha_names() -%}
            {{ factormart.share_of_universe(name ~ ' is not null') }} as {{ name }}{{ ',' if not loop.last }}
        {% endfor %}
    from {{ ref('alpha_factors') }}
    inner join caps using (security_id, month_end)
    where in_universe
    group by month_end
)

select trade_date, factor, share.by_count as share_by_count, share.by_cap as share_by_cap
from shares unpivot (share for factor in (columns(* exclude (trade_date))))
