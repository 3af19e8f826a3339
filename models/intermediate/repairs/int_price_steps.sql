{{ config(meta={'date_column': 'trade_date', 'lookback': {'int_suspect_prices': 0}}) }}

-- Each suspect price with the bounds of its move, and the adjustment that the other columns agree on.
with dividends as (
    {{ factormart.under_current_codes(ref('stg_dividends'), 'ex_date') }}
),

limits as (
    select
        *,
        lead(valid_from, 1, {{ factormart.end_of_time() }})
            over (partition by code_pattern order by valid_from) as valid_to
    from {{ ref('price_limits') }}
),

boards as (
    select
        securities.security_id,
        limits.valid_from,
        limits.valid_to,
        limits.price_limit,
        securities.first_day_index + if(securities.is_new_listing, limits.free_days, 0) as first_limited_index
    from {{ ref('int_securities') }} as securities
    inner join limits on regexp_matches(replace(securities.security_id, '~old', ''), limits.code_pattern)
),

suspects as (
    select
        suspects.*,
        calendar.trade_date as last_date
    from {{ ref('int_suspect_prices') }} as suspects
    left join {{ ref('int_calendar') }} as calendar on suspects.last_day_index = calendar.day_index
),

declared as (
    select
        suspects.security_id,
        suspects.trade_date,
        product(coalesce(dividends.split_ratio, 1)) as split_ratio,
        sum(coalesce(dividends.cash_per_share, 0)) as cash
    from suspects
    inner join dividends
        on suspects.security_id = dividends.security_id
        and suspects.last_date < dividends.ex_date and suspects.trade_date >= dividends.ex_date
    group by all
),

-- A stock that resumes may have no limit. Two of its board's limit moves are possible, as a day may be missing from
-- the input. The narrower limit of special treatment is not used, as a slip in its dates would void real moves.
bounded as (
    select
        suspects.*,
        declared.split_ratio as declared_split,
        last_close * declared.split_ratio / {{ factormart.positive('(last_close - declared.cash)') }}
            as declared_adjustment,
        shares / last_shares as share_ratio,
        close / last_close as ratio,
        ratio * coalesce(given_adjustment, 1) as given_move,
        day_index = last_day_index + 1 and coalesce(last_volume != 0, true) as follows_a_trade,
        case when follows_a_trade and day_index >= boards.first_limited_index then boards.price_limit end as day_limit,
        0.002 + 0.011 / least(close, last_close) as rounding,
        coalesce(1 - day_limit - rounding, 0.8) as ordinary_fall,
        coalesce(1 + day_limit + rounding, 1.25) as ordinary_rise,
        if(volume > 3 * last_volume or not follows_a_trade, 8, 5.1) as free_bound,
        greatest(2, suspects.trade_date - last_date - 2) as limit_moves,
        greatest(pow(1 - day_limit, limit_moves) - rounding, 1 / free_bound) as possible_fall,
        least(pow(1 + day_limit, limit_moves) + rounding, free_bound) as possible_rise
    from suspects
    left join declared on suspects.security_id = declared.security_id and suspects.trade_date = declared.trade_date
    left join boards
        on suspects.security_id = boards.security_id and {{ factormart.in_span('suspects.trade_date', 'boards') }}
),

witnessed as (
    select
        *,
        given_move not between ordinary_fall and ordinary_rise as is_odd,
        given_move not between possible_fall and possible_rise as is_impossible,
        adj_factor = 1 and last_adj_factor > 1.01 as is_reset,
        -- A wide limit lets a false split pass as an ordinary move, but neither the reference nor the shares show it.
        follows_a_trade and declared_split is null and {{ factormart.is_beyond('given_adjustment', 1.09) }}
        and not {{ factormart.is_beyond('share_ratio', 1.01) }}
        and coalesce(abs(last_close / prev_close - 1) < 0.001, false) as is_denied,
        is_reset or is_denied or is_odd and {{ factormart.is_beyond('given_adjustment', 1.04) }}
            as is_adjustment_suspect,
        not {{ factormart.is_beyond('coalesce(mean_price, 0) / close', 1.2) }} as amount_agrees,
        {{ factormart.is_beyond('given_adjustment', 1.09) }} and not is_denied and (
            share_ratio / given_adjustment between 0.85 and 1.15
            or declared_split / given_adjustment between 0.85 and 1.15
            or least(share_ratio, given_adjustment) > 1.09 and share_ratio > given_adjustment
        ) is true as is_adjustment_confirmed,
        -- A count that comes from the cap moves against a bad close too. Only a bonus issue is read from it.
        total_shares is not null or market_cap is null or amount_agrees
        or (given_adjustment is null and share_ratio between 1 and 6) as is_count_a_witness
    from bounded
)

select
    *,
    case
        when is_adjustment_confirmed or last_close is null then null
        -- After days that the input lacks, the reference leaves out their moves and the factor is right.
        when (is_adjustment_suspect or is_impossible) and {{ factormart.explains('last_close / prev_close') }}
            then last_close / prev_close
        when (is_odd or given_adjustment is null) and declared_adjustment not between 1 / 1.09 and 1.09
            and {{ factormart.explains('declared_adjustment') }} then declared_adjustment
        when is_odd and is_count_a_witness and share_ratio not between 1 / 1.09 and 1.09
            and {{ factormart.explains('share_ratio') }} then share_ratio
        when is_adjustment_suspect and {{ factormart.explains('1') }} then 1
    end as true_adjustment
from witnessed
