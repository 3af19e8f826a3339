{{ config(materialized='portable_view', meta={'date_column': 'trade_date'}) }}

-- The prices that the panel is made of. A count may yet come from the shares table, so its error is passed on.
select
    given.* replace (
        coalesce(repairs.close, given.close) as close,
        if(repairs.has_bad_volume, repairs.volume, given.volume) as volume
    ),
    repairs.price_adjustment,
    repairs.is_return_unknown is true as is_return_unknown,
    repairs.is_unweighted is true as is_unweighted,
    repairs.total_shares_error,
    repairs.float_shares_error,
    if(given.total_shares is null, repairs.total_shares_error, repairs.market_cap_error) as market_cap_error
from {{ ref('int_given_prices') }} as given
left join {{ ref('int_price_repairs') }} as repairs
    on given.security_id = repairs.security_id and given.trade_date = repairs.trade_date
where repairs.is_set_aside is not true and not ({{ var('input_repairs') }} and given.is_repeated)
    and given.trade_date < given.delisted_on
