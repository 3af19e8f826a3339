{{ config(materialized='ephemeral') }}

with checks as (select * from {{ ref('int_price_checks') }}),

dividends as (
    {{ factormart.under_current_codes(ref('stg_dividends'), 'ex_date') }}
),

-- The repairs have findings of their own.
moves as (
    select * from checks
    anti join {{ ref('int_price_faults') }} using (security_id, trade_date)
    anti join {{ ref('int_split_faults') }} using (security_id, trade_date)
    where subject = 'move'
),

days as (
    select *, lag(trade_date) over history as last_date, lag(row_count) over history as last_row_count
    from checks
    where subject = 'day'
    window history as (order by trade_date)
),

-- Where prices have no limit, a move by a whole multiple may be real or a split.
jumps as (
    select
        *,
        greatest(1 + one_day_return, 1 / (1 + one_day_return)) as multiple
    from moves
    where implied_split_ratio is null and days_priced_before > 5
        and multiple > 1.9 and abs(multiple / round(multiple) - 1) < 0.03
),

months as (
    select
        min(trade_date) as first_day,
        sum(turnover_count) as observations,
        exp(sum(log_turnover) / observations) as typical
    from days
    group by date_trunc('month', trade_date)
    -- One stock may have a quiet or a wild month. All of them, or all its months, may not.
    qualify typical not between 0.0004 and 0.4 and (
        observations >= 200
        or exp(sum(sum(log_turnover)) over () / sum(observations) over ()) not between 0.0004 and 0.4
    )
),

absences as (
    select trade_date, format('No stock has a price between {} and {}.', last_date, trade_date) as detail
    from days
    -- The Spring Festival once closed the exchanges for three weeks.
    where trade_date - last_date > case when year(trade_date) > 2005 then 12 else 21 end
    union all
    select trade_date, format('On {} most prev_close values differ from the last close before it.', trade_date)
    from checks
    where subject = 'reference'
)

select {{ factormart.finding(
    'prices', 'unadjusted_split', '{} moves {:+.1f}% on {} with no adjustment, as a split would.',
    'It counts as a return. If it is a split, give prev_close or adj_factor.',
    'security_id', '100 * one_day_return', 'trade_date', stock='security_id', day='trade_date'
) }}
from jumps
union all
select {{ factormart.finding(
    'dividends', 'split_not_in_dividends', 'The prices of {} imply a split of {:.3f} on {}, but dividends has no row.',
    'Returns allow for it, but figures per share do not. Add the row if it is a split.',
    'security_id', 'implied_split_ratio', 'trade_date', stock='security_id', day='trade_date'
) }}
from moves as splits
where implied_split_ratio is not null and (select has_split_ratios from {{ ref('stg_dataset') }}) and not exists (
    select 1 from dividends
    -- A split inside a suspension shows on the day that trading resumes.
    where dividends.security_id = splits.security_id and dividends.ex_date
        between splits.trade_date - case when splits.one_day_return is null then 1100 else 3 end and splits.trade_date
)
union all
select {{ factormart.finding(
    'prices', 'adjusted_prices', '{} splits by {} on {}, but its close does not show it.',
    'If the closes are adjusted, earlier market caps and ratios to price are wrong. Give raw closes.',
    'security_id', 'declared_split', 'trade_date', stock='security_id', day='trade_date'
) }}
from {{ ref('int_price_steps') }}
where follows_a_trade and declared_split >= 1.5 and not is_odd and coalesce(given_adjustment, 1) < 1.095
union all
select {{ factormart.finding(
    'prices', 'returns_by_closes_alone', '{:,} rows up to {} have neither prev_close nor adj_factor.',
    'Their returns come from the closes alone, so unless those are adjusted, a dividend or a small bonus is a loss.',
    'sum(row_count)::bigint', 'max(trade_date)', day='min(trade_date)'
) }}
from checks
where subject = 'closes_alone'
having count(*) > 0
union all
select {{ factormart.finding(
    'prices', 'wrong_units', 'Typical daily turnover is {:.4f}% of the shares, and implausible in {} of the months.',
    'It was used. Volume and shares must be single shares, not lots, and caps in currency units.',
    '100 * arg_min(typical, first_day)', 'count(*)', day='min(first_day)'
) }}
from months
having count(*) > 0
union all
select {{ factormart.finding(
    'prices', 'wrong_units', 'On {:,} stock-days volume is more than twice the shares, such as {} on {}.',
    'It was used. Check the units of volume and shares for those stocks.',
    'sum(excess_turnover_count)::bigint', 'arg_min(security_id, trade_date)', 'min(trade_date)',
    stock='arg_min(security_id, trade_date)', day='min(trade_date)'
) }}
from days
where excess_turnover_count > 0 and not exists (select 1 from months)
having count(*) >= 5
union all
select {{ factormart.finding(
    'prices', 'missing_trading_day', '{}', 'If days are missing, windows reach further back than they should.',
    'min(detail)', day='trade_date'
) }}
from absences
group by trade_date
union all
select {{ factormart.finding(
    'prices', 'incomplete_day', 'Only {:,} stocks trade on {}, against {:,} the day before.',
    'The others count as suspended.', 'row_count', 'trade_date', 'last_row_count', day='trade_date'
) }}
from days
where last_row_count >= 10 and row_count < 0.3 * last_row_count
union all
select {{ factormart.finding(
    'prices', 'priced_after_delisting', '{} has prices on or after its delisted_on: {:,}, from {} to {}.',
    'They were left out. delisted_on is the first day out.',
    'security_id', 'count(*)', 'min(trade_date)', 'max(trade_date)', stock='security_id', day='min(trade_date)'
) }}
from checks
where subject = 'delisted'
group by security_id
