-- Facts about the input as a whole that change how it is read.
select count(*) > 0 as has_split_ratios
from {{ source('meta', 'given_columns') }}
where column_name in ('split_ratio', 'bonus_per_share', 'stk_dvd_per_sh', 'stk_div')
