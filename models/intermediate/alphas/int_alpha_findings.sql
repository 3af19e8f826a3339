{{ config(materialized='compared_by_date', meta={'findings': true}) }}

-- What the alpha factors could not use, in the columns of `data_issues`.
with months as (select * from {{ ref('int_months') }}),

indexes as (select distinct index_id from {{ ref('stg_index_prices') }})

select
    {{ factormart.finding(
        'options', 'price_outside_bounds',
        'No volatility gives the {} at {} that expires on {} a price of {}, with the stock at {}.',
        'implied_volatility is NULL for the month.',
        'option_type', 'strike', 'expiry', 'price', 'close', stock='security_id', day='quoted_on'
    ) }}
from {{ ref('int_option_quotes') }}
where is_at_the_money and price is not null and volatility is null

union all

select
    {{ factormart.finding(
        'index_prices', 'no_benchmark_chosen', 'There are {} indexes, such as {}. Set benchmark_index to one.',
        'The alpha factors use the market return.', 'count(*)', 'min(index_id)'
    ) }}
from indexes
where not exists (select 1 from months where months.benchmark_index is not null)
having count(*) > 1

union all

select
    {{ factormart.finding(
        'index_prices', 'benchmark_lacks_month_ends', '{} has no close at the end of {} months, from {} to {}.',
        'The alphas that need those months of the benchmark are NULL.',
        'benchmark_index', 'count(*)', 'min(month_end)', 'max(month_end)', day='min(month_end)'
    ) }}
from months
where benchmark_index is not null and index_close is null
group by benchmark_index
