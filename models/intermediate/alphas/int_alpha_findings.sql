{{ config(materialized='ephemeral') }}

-- What the alpha factors could not use, in the columns of `data_issues`.
with months as (select * from {{ ref('int_months') }}),

indexes as (select distinct index_id from {{ ref('stg_index_prices') }})

select
    'options' as table_name,
    security_id,
    quoted_on as issue_date,
    'option price outside the no-arbitrage bounds' as issue,
    format(
        'No volatility gives the {} at {} that expires on {} a price of {}, with the stock at {}.',
        option_type, strike, expiry, price, close
    ) as detail,
    'implied_volatility is NULL for the month' as action
from {{ ref('int_option_quotes') }}
where is_at_the_money and price is not null and volatility is null

union all

select
    'index_prices',
    null,
    null,
    'no benchmark chosen',
    format('There are {} indexes, such as {}. Set benchmark_index to one.', count(*), array_to_string(min(index_id, 5), ', ')),
    'the alpha factors use the market return'
from indexes
where not exists (select 1 from months where months.benchmark_index is not null)
having count(*) > 1

union all

select
    'index_prices',
    null,
    min(month_end),
    'benchmark lacks month ends',
    format(
        '{} has no close in the last days of {} months, from {} to {}.',
        benchmark_index, count(*), min(month_end), max(month_end)
    ),
    'active_return_12m and alpha_60m are NULL where they need those months'
from months
where benchmark_index is not null and index_close is null
group by benchmark_index
