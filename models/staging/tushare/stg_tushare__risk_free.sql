-- Three-month Shibor, else the nearest term given, in percent.
select date as effective_on, coalesce("3m", "1m", "6m", "2w", "1w", "on", "9m", "1y") / 100 as annual_rate
from {{ source('tushare', 'shibor') }}
