{{ config(meta={
    'date_column': 'trade_date', 'split_by': 'day', 'row_cost': 0.25,
    'lookback': {'portfolio_holdings': 1, 'exposures': 1, 'int_stock_days': 0},
}) }}

-- What was held at the last close, times what it earned today.
with days as (
    {{ factormart.trading_days() }}
),

held as (select * from {{ ref('portfolio_holdings') }} where weight is not null),

exposures as ({{ factormart.rows_of_stocks_in('held', ref('exposures')) }}),

stocks as ({{ factormart.rows_of_stocks_in('held', ref('int_stock_days')) }})

select
    held.portfolio_id,
    days.trade_date,
    held.benchmark_id,
    case when held.is_cash then '(cash)' when held.is_modelled then exposures.industry else '(unmodelled)' end
        as industry,
    held.is_cash,
    held.is_modelled,
    sum(held.weight) as weight,
    sum(held.weight * {{ factormart.day_return('held', 'stocks', 'days') }}) as earned
from held
inner join days on held.trade_date = days.previous_date
left join exposures on held.security_id = exposures.security_id and held.trade_date = exposures.trade_date
left join stocks on held.security_id = stocks.security_id and days.trade_date = stocks.trade_date
group by all
order by days.trade_date
