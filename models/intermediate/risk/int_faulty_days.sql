{{ config(materialized='compared_by_date', meta={'date_column': 'trade_date'}) }}

-- One absurd return spoils all of its day's factor and specific returns, and shows as a leap in the
-- regression's noise. A crash does not: the factors explain it.
with noise as (
    select trade_date, abs(factor_return / t_stat) as standard_error
    from {{ ref('factor_returns') }}
    where factor_type = 'country' and t_stat != 0
)

select trade_date
from noise
qualify standard_error > 5 * median(standard_error) over (order by trade_date rows between 21 preceding and 1 preceding)
