with closes as (
    select * from {{ source('wind', 'AIndexEODPrices') }}
    union all
    select * from {{ source('wind', 'AIndexIndustriesEODCITICS') }}
    union all
    select * from {{ source('wind', 'AIndexWindIndustriesEOD') }}
)

select
    {{ factormart.index_id('s_info_windcode') }} as index_id,
    trade_dt as trade_date,
    arg_min(s_dq_close, (s_info_windcode, s_dq_close)) as close
from closes
group by all
