{{ config(meta={
    'date_column': 'trade_date',
    'split_by': 'stock',
    'lookback': {'int_given_prices': {'while_listed': true, 'to_last': [
        'not is_repeated', 'not (is_repeated or lacks_total)', 'not (is_repeated or lacks_float)',
    ]}},
}) }}

-- The one pass over all prices: each row beside the last, kept only if something jumped. The rules read no others.
with given as (
    select * from {{ ref('int_given_prices') }}
    where not is_repeated and trade_date < delisted_on
),

counted as (
    {{ factormart.with_share_counts('given') }}
),

splits as (
    select
        security_id,
        ex_date as trade_date,
        true as is_declared_split
    from {{ ref('stg_dividends') }}
    where split_ratio != 1
),

steps as (
    select
        security_id,
        trade_date,
        day_index,
        close,
        prev_close,
        adj_factor,
        volume,
        amount / nullif(volume, 0) as mean_price,
        total_shares,
        market_cap,
        shares,
        floating,
        lag(day_index) over stock as last_day_index,
        lag(close) over stock as last_close,
        lag(adj_factor) over stock as last_adj_factor,
        lag(volume) over stock as last_volume,
        lag(amount) over stock / nullif(last_volume, 0) as last_mean_price,
        lag(shares ignore nulls) over stock as last_shares,
        lag(floating ignore nulls) over stock as last_floating,
        lag(market_cap) over stock / last_close as last_cap_shares,
        coalesce(adj_factor / last_adj_factor, last_close / prev_close) as given_adjustment
    from counted
    window stock as (partition by security_id order by trade_date)
)

select steps.* from steps
left join splits using (security_id, trade_date)
where close * coalesce(given_adjustment, 1) / last_close not between 0.895 and 1.105
    or {{ factormart.is_beyond('given_adjustment', 1.09) }}
    or is_declared_split
    or (adj_factor = 1 and last_adj_factor > 1.01)
    or (shares is not null and last_shares is null)
    or {{ factormart.is_beyond('shares / last_shares', 1.09) }}
    or {{ factormart.is_beyond('market_cap / close / last_cap_shares', 1.09) }}
    or {{ factormart.is_beyond('floating / last_floating', 3) }}
    or (volume > shares and volume > 10 * last_volume)
    or {{ factormart.is_beyond('mean_price / last_mean_price', 5) }}
