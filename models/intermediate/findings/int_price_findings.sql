{{ config(materialized='ephemeral') }}

with checks as (select * from {{ ref('int_price_checks') }}),

dividends as (select * from {{ ref('stg_dividends') }}),

moves as (select * from checks where subject = 'move'),

days as (
    select *, lag(trade_date) over history as last_date, lag(row_count) over history as last_row_count
    from checks
    where subject = 'day'
    window history as (order by trade_date)
),

-- A fall past every A-share price limit, or elsewhere a move by a whole multiple.
jumps as (
    select *, greatest(1 + one_day_return, 1 / (1 + one_day_return)) as multiple
    from moves
    where implied_split_ratio is null and days_priced_before > 5 and case
        when regexp_matches(security_id, '^\d{6}\.(SH|SZ)$') and trade_date >= date '1997-01-01' then true
        when security_id like '%.BJ' then one_day_return < -0.32
        else multiple > 1.9 and abs(multiple / round(multiple) - 1) < 0.03
    end
),

-- The adjustment falls, and the price does not rise to meet it.
resets as (
    select moves.* from moves
    semi join {{ ref('stg_prices') }} as prices
        on moves.security_id = prices.security_id and moves.trade_date = prices.trade_date and prices.adj_factor = 1
    where moves.implied_split_ratio < 1 and ln(1 + moves.stock_return) < ln(moves.implied_split_ratio) / 2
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
    'prices', 'adj_factor_reset', 'The adjustment factor of {} drops to 1 on {}, a return of {:+.1f}%.',
    'It counts as a return. Correct the factor, or leave it blank and give prev_close.',
    'security_id', 'trade_date', '100 * stock_return', stock='security_id', day='trade_date'
) }}
from resets
union all
select {{ factormart.finding(
    'dividends', 'split_not_in_dividends', 'The prices of {} imply a split of {:.3f} on {}, but dividends has no row.',
    'Returns allow for it, but figures per share do not. Add the row if it is a split.',
    'security_id', 'implied_split_ratio', 'trade_date', stock='security_id', day='trade_date'
) }}
from moves as splits
anti join resets on splits.security_id = resets.security_id and splits.trade_date = resets.trade_date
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
    'splits.security_id', 'splits.split_ratio', 'splits.ex_date', stock='splits.security_id', day='splits.ex_date'
) }}
from (
    select * from dividends
    anti join moves on dividends.security_id = moves.security_id and dividends.ex_date = moves.trade_date
    semi join {{ ref('int_securities') }} as securities
        on dividends.security_id = securities.security_id and dividends.ex_date > securities.first_priced_on
    where split_ratio >= 1.5
) as splits
semi join {{ ref('int_stock_days') }} as panel
    on splits.security_id = panel.security_id and splits.ex_date = panel.trade_date and panel.one_day_return is not null
union all
select {{ factormart.finding(
    'prices', 'returns_by_closes_alone', '{:,} rows up to {} have neither prev_close nor adj_factor.',
    'Their returns come from the closes alone, so a dividend or a split counts as a loss.',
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
