{{ config(materialized='ephemeral') }}

with securities as (select * from {{ ref('int_securities') }}),

calendar as (select * from {{ ref('int_calendar') }}),

financials as not materialized (select * from {{ ref('stg_financials') }}),

ids as (
    {% for table in [
        'shares', 'securities', 'industries', 'special_treatment', 'financials', 'estimates', 'dividends',
        'index_weights'
    ] -%}
        select distinct '{{ table }}' as table_name, security_id from {{ ref('stg_' ~ table) }}
        union all
    {% endfor -%}
    select distinct 'options', security_id from {{ ref('stg_options') }}
),

known as (
    select security_id from securities
    union
    select given_id from {{ ref('int_codes') }}
    union
    select security_id from {{ ref('stg_prices') }}
    where trade_date > (select max(trade_date) from calendar)
),

last_day as (
    select security_id, total_shares, market_cap from {{ ref('int_stock_days') }}
    where trade_date = (select max(trade_date) from calendar)
),

assets as (
    select security_id, arg_max(total_assets, (period_end, total_assets)) as total_assets
    from financials
    where total_assets > 0
    group by security_id
),

-- Each should be about 1 for most rows, whatever happened to any one company.
unit_ratios as (
    select
        'financials' as table_name,
        'net income over EPS times shares' as label,
        median(coalesce(net_income_ytd / nullif(eps_ytd, 0), net_income_qtr / nullif(eps_qtr, 0)) / shares_outstanding)
            as ratio
    from financials
    where shares_outstanding > 0 and month(period_end) = 12
    union all
    select 'estimates', 'net income over EPS times shares', median(net_income_mean / eps_mean / last_day.total_shares)
    from {{ ref('stg_estimates') }} as estimates
    inner join last_day on estimates.security_id = last_day.security_id
    where eps_mean != 0 and estimated_on > (select max(trade_date) - 90 from calendar)
    union all
    select 'financials', 'total assets over market cap', median(assets.total_assets / last_day.market_cap)
    from assets
    inner join last_day on assets.security_id = last_day.security_id
)

select {{ factormart.finding(
    '(table_name)', 'unknown_ids', '{:,} of its {:,} ids match none in prices, such as {}.', 'Their rows are not used.',
    'count(*) filter (is_unknown)', 'count(*)', 'min(security_id) filter (is_unknown)',
    stock='min(security_id) filter (is_unknown)'
) }}
from (select *, security_id not in (select security_id from known) as is_unknown from ids) as matched
group by table_name
having bool_or(is_unknown)
union all
select {{ factormart.finding(
    '(table_name)', 'wrong_units', 'The median of {} is {:.3g}, far from 1.',
    'It was used. Money must be in currency units, and shares single.', 'label', 'ratio'
) }}
from unit_ratios
where ratio not between 0.005 and 200
union all
select {{ factormart.finding(
    'financials', 'no_announcement_date', '{} for {} has {}.',
    "It counts as announced 120 days after a year's end, or 62 after a quarter's.", 'security_id', 'period_end',
    "coalesce('announced_on ' || announced_on || ', before the period was over', 'no announced_on')",
    stock='security_id', day='period_end'
) }}
from financials
where announced_on is null or announced_on <= period_end
union all
select {{ factormart.finding(
    'financials', 'invalid_value', '{} for {} has shares_outstanding {}.', 'The value counts as missing.',
    'security_id', 'period_end', 'shares_outstanding', stock='security_id', day='period_end'
) }}
from financials
where shares_outstanding <= 0
union all
select {{ factormart.finding(
    'risk_free', 'rates_in_percent', '{:,} rates are over 25% a year, up to {}.',
    'They were read as decimals. Write 2.5% as 0.025.', 'count(*)', 'max(annual_rate)', day='min(effective_on)'
) }}
from {{ ref('stg_risk_free') }}
where annual_rate > 0.25
having count(*) > 0
union all
select {{ factormart.finding(
    'estimates', 'rates_in_percent', 'Most long-term growth rates are over 150% a year, up to {}.',
    'They were read as decimals. Write 12% as 0.12.', 'max(growth_mean)'
) }}
from {{ ref('stg_estimates') }}
where horizon = 'long_term'
having count(*) filter (growth_mean > 1.5) > count(growth_mean) / 2
union all
select {{ factormart.finding(
    'dividends', 'repeated_dividend', '{} pays {} on {} and again on {}.', 'Both were counted.',
    'security_id', 'cash_per_share', 'last_ex_date', 'ex_date', stock='security_id', day='ex_date'
) }}
from (
    select *, lag(ex_date) over (partition by security_id, cash_per_share order by ex_date) as last_ex_date
    from {{ ref('stg_dividends') }}
    where cash_per_share > 0
)
where ex_date - last_ex_date <= 5
union all
select {{ factormart.finding(
    'securities', 'priced_before_listing', '{} has prices from {}, but is listed on {}.',
    'They were used, but it enters the universe by its listing date.', 'given.security_id', 'first_priced_on',
    'listed_on', stock='given.security_id', day='listed_on'
) }}
from {{ ref('stg_securities') }} as given
inner join securities on given.security_id = securities.security_id
where listed_on > first_priced_on + 7 and seasoned_on >= listed_on
union all
select {{ factormart.finding(
    'industries', 'industry_gap', '{} has no industry from {} to {}.', 'It is Unclassified then.',
    'spans.security_id', 'valid_to', 'next_from', stock='spans.security_id', day='valid_to'
) }}
from (
    select *, lead(valid_from) over (partition by security_id order by valid_from nulls first) as next_from
    from {{ ref('stg_industries') }}
) as spans
inner join securities on spans.security_id = securities.security_id
where next_from - greatest(valid_to, first_priced_on) > 30 and valid_to is not null
union all
select {{ factormart.finding(
    'prices', 'missing_trading_day', '{} has an index close, but no stock has a price.',
    'It is not in the calendar, so windows reach one day further back.', 'trade_date', day='trade_date'
) }}
from {{ ref('stg_index_prices') }}
where trade_date not in (select trade_date from calendar) and isodow(trade_date) <= 5
    and trade_date > (select min(trade_date) from calendar) and trade_date < (select max(trade_date) from calendar)
group by trade_date
-- An index of another market has its own holidays, and some vendors fill in every weekday.
having count(*) > (select count(distinct index_id) / 2 from {{ ref('stg_index_prices') }})
