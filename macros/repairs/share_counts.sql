{#
    A query of the rows of `prices` with `shares` and `floating`: the row's own counts, else those that its caps
    imply, else those of the shares table. Joining on the year as well spares the sort of an as-of join.
#}
{% macro with_share_counts(prices) -%}
    select
        prices.*,
        coalesce(prices.total_shares, prices.market_cap / prices.close, counts.total_shares) as shares,
        coalesce(prices.float_shares, prices.float_market_cap / prices.close, counts.float_shares) as floating
    from {{ prices }} as prices
    left join (
        select
            *,
            unnest(range(
                year(valid_from),
                year(least(valid_to, (select max(trade_date) from {{ ref('int_calendar') }}))) + 1
            )) as valid_in
        from {{ ref('int_share_counts') }}
    ) as counts
        on prices.security_id = counts.security_id and year(prices.trade_date) = counts.valid_in
        and {{ factormart.in_span('prices.trade_date', 'counts') }}
{%- endmacro %}
