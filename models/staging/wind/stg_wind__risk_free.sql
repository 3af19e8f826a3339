-- The one-year deposit rate, in percent.
select trade_dt as effective_on, arg_max(b_info_rate, b_info_benchmark is not null) / 100 as annual_rate
from {{ source('wind', 'CBondBenchmark') }}
where coalesce(b_info_benchmark, '01010203') = '01010203'
group by trade_dt
