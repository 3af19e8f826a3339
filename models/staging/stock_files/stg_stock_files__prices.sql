select
    code as security_id,
    date as trade_date,
    close,
    prev_close,
    volume,
    market_cap,
    {% if factormart.layouts_giving('shares') -%}
        float_shares,
    {%- else -%}
        -- Rough, as the rate is rounded, but it gives that rate back.
        coalesce(
            float_shares, case when float_market_cap is null and volume > 0 and turnover > 0 then volume / turnover end
        ) as float_shares,
    {%- endif %}
    float_market_cap,
    amount,
    form
from {{ ref('stg_stock_files__days') }}
where is_suspended is not true and {{ factormart.is_a_share('code') }} and not {{ factormart.is_index('code') }}
