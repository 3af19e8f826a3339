-- Shenwan level 1. out_date is the last day in.
with spans as (
    select
        ts_code as security_id,
        in_date as valid_from,
        out_date + 1 as valid_to,
        coalesce(l1_name, l1_code) as industry
    from {{ source('tushare', 'index_member_all') }}
    {% if factormart.uses_todays_industries() -%}
        union all by name
        select ts_code as security_id, industry from {{ source('tushare', 'stock_basic') }}
    {%- endif %}
)

{{ factormart.industry_spans('spans') }}
