select
    s_info_windcode as security_id,
    max(s_info_name) as name,
    min(s_info_listdate) as listed_on,
    max(s_info_delistdate) as delisted_on
from {{ source('wind', 'AShareDescription') }}
where {{ factormart.is_a_share('s_info_windcode') }}
    {% if factormart.is_given('wind', 'AShareDescription', 's_info_listdate') -%}
        and s_info_listdate is not null  -- it never listed
    {%- endif %}
group by s_info_windcode
