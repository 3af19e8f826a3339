{{ config(materialized='compared_by_date', meta={'date_column': 'trade_date'}) }}

-- What is wrong with a suspect close or adjustment, and its true value where the other columns agree on one.
with steps as (select * from {{ ref('int_price_steps') }}),

-- A move that no market allows and no adjustment explains stands only once later closes repeat it: one close, or
-- three for a threefold move. The traded amount confirms it at once.
jumps as (
    select
        *,
        true_adjustment is null and is_impossible as is_break,
        day_index + case
            when amount_agrees and not {{ factormart.is_beyond('ratio', 30) }} then 0
            when {{ factormart.is_beyond('ratio', 3) }} then 3
            else 1
        end as trusted_from
    from steps
    where {{ factormart.is_beyond('ratio', 1.05) }} or is_odd
),

excursions as (
    {{ factormart.excursions('jumps', 'security_id') }}
),

judged as (
    select
        steps.*,
        coalesce(excursions.opens, false) as opens,
        coalesce(excursions.closes, false) as closes,
        least(excursions.trusted_from, excursions.closed_on) as set_aside_until,
        excursions.closed_on is null as is_lasting
    from steps
    left join excursions on steps.security_id = excursions.security_id and steps.day_index = excursions.day_index
),

-- The cap gives the close exactly. The mean price says where its decimal point belongs.
ticks as (
    select
        *,
        last_close / coalesce(given_adjustment, 1) as reference,
        market_cap / coalesce(total_shares, last_shares) as close_by_cap,
        close * pow(10, round(log10(mean_price / close))) as close_by_amount,
        case
            when {{ factormart.is_ordinary('close_by_cap / reference') }} then close_by_cap
            when {{ factormart.is_ordinary('close_by_amount / reference') }} then close_by_amount
        end as true_close
    from judged
    where opens
)

select
    security_id,
    trade_date,
    day_index,
    'impossible_move' as issue,
    given_move,
    close,
    true_close,
    set_aside_until,
    is_lasting,
    -- A stock that is back after months may really be worth thirty times as much, so its close is kept.
    day_index - last_day_index > 60 and not {{ factormart.is_beyond('given_move', 30) }} as is_relisting,
    -- A lasting move is a return only where no limit forbids it.
    is_relisting or day_limit is null and not {{ factormart.is_beyond('ratio', 50) }}
    and not {{ factormart.is_beyond('given_adjustment', 1.09) }} as may_be_real,
    case when adj_factor is null and not is_relisting then 1 end as adjustment_if_real
from ticks
union all by name
-- The reference after a bad close may repeat it. If it does not, it leaves out the moves of the days set aside.
select
    back.security_id,
    back.trade_date,
    back.day_index,
    'back_to_level' as issue,
    case
        when back.adj_factor is not null then null
        when back.close / back.prev_close between back.ordinary_fall and back.ordinary_rise and (
            ticks.true_close is not null and ticks.day_index = back.last_day_index
            or {{ factormart.is_beyond('back.close / ticks.reference', 1.3) }}
        ) then null
        when ticks.true_close is null then coalesce(ticks.given_adjustment, 1)
        else 1
    end as true_adjustment
from judged as back
asof inner join ticks on back.security_id = ticks.security_id and back.day_index > ticks.day_index
where back.closes
union all by name
select
    security_id,
    trade_date,
    day_index,
    case
        when is_reset then 'adj_factor_reset'
        when not {{ factormart.is_beyond('given_adjustment', 1.09) }} and true_adjustment not between 1 / 1.09 and 1.09
            then 'unadjusted_split'
        when adj_factor / last_adj_factor is not null then 'adj_factor_jump'
        else 'bad_prev_close'
    end as issue,
    given_move,
    ratio * true_adjustment as true_move,
    true_adjustment
from judged
where true_adjustment is not null and not closes
union all by name
select
    security_id,
    trade_date,
    day_index,
    'beyond_price_limit' as issue,
    given_move
from judged
where is_odd and day_limit is not null and true_adjustment is null and not opens and not closes
