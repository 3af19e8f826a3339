-- Facts about the input as a whole that change how it is read.
select count(*) > 0 as has_split_ratios
from {{ source('meta', 'given_columns') }}
where layout = 'standard' and table_name = 'dividends' and column_name = 'split_ratio'
