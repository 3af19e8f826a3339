select {{ factormart.finding(
    'baostock', 'adjusted_prices', 'adjustflag says that the prices of {:,} stocks are adjusted, such as {}.',
    'Returns are right, but market caps and ratios to price are not. Fetch with adjustflag 3.',
    'count(distinct code)', 'min(code)', stock='min(code)'
) }}
from {{ source('stock_files', 'baostock') }}
where adjustflag in (1, 2) and not {{ factormart.is_index('code') }}
having count(*) > 0
