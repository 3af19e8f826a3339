{{ config(meta={'date_column': 'trade_date', 'lookback': {'int_regressions': 0}}) }}

select trade_date, r_squared, adjusted_r_squared, cast(stock_count as integer) as stock_count
from ({{ factormart.regression_factors(ref('int_regressions')) }})
where factor_type = 'country' and factor_return is not null
order by trade_date
