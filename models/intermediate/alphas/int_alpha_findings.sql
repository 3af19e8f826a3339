{{ config(materialized='compared_by_date', meta={'findings': true}) }}

-- What the alpha factors could not use, in the columns of `data_issues`.
with months as (select * from {{ ref('int_months') }}),

indexes as (select distinct index_id from {{ ref('int_index_prices') }})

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
    {{ factormart.repair_finding(
        'options', 'volatilities_differ', 'The call and the put at the money have volatilities of {:.4g} and {:.4g}.',
        'implied_volatility is NULL for the month.',
        "max(volatility) filter (option_type = 'call')", "max(volatility) filter (option_type = 'put')",
        stock='security_id', day='quoted_on'
    ) }}
from {{ ref('int_option_quotes') }}
where is_at_the_money
group by security_id, quoted_on
having {{ factormart.volatilities_clash() }}

union all

select
    {{ factormart.repair_finding(
        'dividends', 'dividend_contradicted', '{} pays {} a share after a close of {}, and its price does not fall so.',
        'the factors that need it are NULL.', 'security_id', 'cash_per_share', 'close_before',
        stock='security_id', day='ex_date'
    ) }}
from {{ ref('int_cash_dividends') }}
where is_contradicted

union all

select
    {{ factormart.repair_finding(
        'dividends', 'impossible_figure', '{} has over 12 payments_per_year, and does not pay weekly.',
        'the dividends of the last 365 days are summed.', 'security_id', stock='security_id', day='ex_date'
    ) }}
from {{ ref('int_cash_dividends') }}
where is_too_frequent

union all

select
    {{ factormart.repair_finding(
        'financials', 'cash_flow_outlier',
        "The free cash flow of {} is {:.3g} times its price, far from the market's and from its net income.",
        'it is left out of industry_relative_fcf_to_price for the month.', 'security_id', 'fcf_to_price',
        stock='security_id', day='month_end'
    ) }}
from {{ ref('int_relative_fcf') }}
where is_outlier

union all

{{ factormart.contradicted_estimates(ref('int_quarter_estimates')) }}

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
