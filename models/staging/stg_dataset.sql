-- Facts about the input as a whole that change how it is read.
select count(*) > 0 as has_split_ratios
from {{ source('meta', 'given_columns') }}
where (layout, table_name, column_name) in (
    ('standard', 'dividends', 'split_ratio'),
    ('wind', 'AShareDividend', 'stk_dvd_per_sh'),
    ('tushare', 'dividend', 'stk_div')
)
