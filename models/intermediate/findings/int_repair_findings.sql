{{ config(materialized='ephemeral') }}

with price_faults as (select * from {{ ref('int_price_faults') }}),

moves as (
    select
        *,
        is_lasting and set_aside_until in (select day_index from {{ ref('int_calendar') }}) as is_confirmed
    from price_faults
    where issue = 'impossible_move'
),

count_faults as (select * from {{ ref('int_count_faults') }}),

date_faults as (select * from {{ ref('int_date_faults') }})

{% for issue, rows, action in [
    ('bad_price_tick', 'true_close is not null', 'the close was taken from the market cap or the amount traded.'),
    ('bad_price_tick', 'true_close is null and not is_relisting and not is_confirmed',
        'the stock counts as suspended until its close is back, or is confirmed.'),
    ('unadjusted_split', 'true_close is null and not is_relisting and is_confirmed and not may_be_real',
        'the new level was taken once confirmed, with no return. If it is a split, give prev_close or adj_factor.'),
    ('extreme_move', 'true_close is null and (is_relisting or is_confirmed and may_be_real)',
        'the move counts, but had no weight in the market until it was confirmed.'),
] -%}
    select {{ factormart.repair_finding(
        'prices', issue, '{} closes at {} on {}, a move of {:+.1f}%.', action,
        'security_id', 'close', 'trade_date', '100 * (given_move - 1)', stock='security_id', day='trade_date'
    ) }}
    from moves
    where {{ rows }}
    union all
{% endfor -%}
{% for issue in ['unadjusted_split', 'adj_factor_jump', 'adj_factor_reset', 'bad_prev_close'] -%}
    select {{ factormart.repair_finding(
        'prices', issue, '{} moves {:+.1f}% on {} as given, and {:+.1f}% by its other columns.',
        'the smaller move was used.', 'security_id', '100 * (given_move - 1)', 'trade_date', '100 * (true_move - 1)',
        stock='security_id', day='trade_date'
    ) }}
    from price_faults
    where issue = '{{ issue }}'
    union all
{% endfor -%}
select {{ factormart.finding(
    'prices', 'beyond_price_limit', '{} moves {:+.1f}% on {}, past its price limit.',
    'It counts as a return, as a day may be missing before it.', 'security_id', '100 * (given_move - 1)', 'trade_date',
    stock='security_id', day='trade_date'
) }}
from price_faults
where issue = 'beyond_price_limit'
{% for rows, action in [
    ('true_volume is null', 'the volume counts as missing.'),
    ('true_volume is not null', 'the volume was scaled to the amount traded.'),
] -%}
    union all
    select {{ factormart.repair_finding(
        'prices', 'bad_volume', '{} has a volume of {:.0f} on {}, which its shares or amount contradict.', action,
        'security_id', 'volume', 'trade_date', stock='security_id', day='trade_date'
    ) }}
    from {{ ref('int_volume_faults') }}
    where {{ rows }}
{% endfor -%}
{% for issue, rows, action in [
    ('share_count_fault', 'undone_until > day_index', 'the jump was undone until it was reversed or confirmed.'),
    ('share_count_jump', 'undone_until = day_index', 'the stock had no weight until it was reversed or confirmed.'),
] -%}
    union all
    select {{ factormart.repair_finding(
        "(if(is_from_table, 'shares', 'prices'))", issue, '{} of {} is {:.4g} times what {} on {}.', action,
        'series', 'security_id', 'ratio', "if(is_first, 'its statements or float imply', 'prices explain')",
        'trade_date', stock='security_id', day='trade_date'
    ) }}
    from count_faults
    where {{ rows }}
{% endfor -%}
union all
select {{ factormart.repair_finding(
    'prices', 'bonus_in_suspension', 'The market cap of {} would move {:+.1f}% on {}, while it is suspended.',
    'its close and shares stay as last traded until it resumes.', 'security_id',
    '100 * (arg_min(cap_ratio, trade_date) - 1)', 'min(trade_date)', stock='security_id', day='min(trade_date)'
) }}
from {{ ref('int_price_checks') }}
where subject = 'suspended'
group by security_id, traded_index
union all
select {{ factormart.repair_finding(
    'prices', 'stray_date', 'Only {:,} stocks trade on {}, against {:,} before. {} has a row.',
    'it is not a trading day, and its rows were set aside.', 'traded', 'trade_date', 'most_traded', 'security_id',
    stock='case when priced = 1 then security_id end', day='trade_date'
) }}
from date_faults
where issue = 'stray_date'
union all
select {{ factormart.repair_finding(
    'prices', 'partial_last_day', 'Only {:,} stocks have a price on {}, against {:.0f} as a rule.',
    'the day is held back until it is whole, or a whole day follows it.', 'priced', 'trade_date', 'usually_priced',
    day='trade_date'
) }}
from date_faults
where issue = 'partial_last_day'
union all
select {{ factormart.repair_finding(
    'prices', 'code_reused', '{} was listed on {}, over a month after an earlier run of prices ended.',
    'the earlier rows are those of another company, whose id ends in ~old.', 'given_id', 'retired_on',
    stock='given_id', day='retired_on'
) }}
from {{ ref('int_codes') }}
where reason = 'code_reused'
union all
select {{ factormart.repair_finding(
    'securities', 'delisted_before_listing', '{} is listed on {} and delisted on {}.', 'delisted_on counts as missing.',
    'security_id', 'listed_on', 'delisted_on', stock='security_id', day='delisted_on'
) }}
from {{ ref('stg_securities') }}
where delisted_on <= listed_on and security_id in (select security_id from {{ ref('int_securities') }})
union all
select {{ factormart.repair_finding(
    'dividends', 'bad_split_ratio', '{} has a split ratio of {:.4g} on {}, but its close and shares show {:.4g}.',
    'the ratio that they show was used.', 'security_id', 'split_ratio', 'trade_date', 'true_ratio',
    stock='security_id', day='trade_date'
) }}
from {{ ref('int_split_faults') }}
union all
select {{ factormart.repair_finding(
    'index_prices', 'bad_index_close', '{} closes at {} on {}, {:.4g} times its recent level.',
    'the close counts as missing.', 'index_id', 'close', 'trade_date', 'distance', day='trade_date'
) }}
from {{ ref('int_judged_index_closes') }}
where is_impossible
union all
select {{ factormart.repair_finding(
    'risk_free', 'bad_rate', 'The yearly rate from {} is {:.4g}.', 'the rate before it goes on.',
    'effective_on', 'annual_rate', day='effective_on'
) }}
from {{ ref('int_judged_rates') }}
where is_impossible
