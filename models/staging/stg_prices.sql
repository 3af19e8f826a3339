{{ config(meta={'date_column': 'trade_date', 'lookback': {}}) }}

with sources as (
    select
        security_id,
        trade_date,
        close,
        {{ factormart.positive('prev_close') }} as prev_close,
        {{ factormart.positive('adj_factor') }} as adj_factor,
        volume,
        {{ factormart.positive('amount') }} as amount,
        {{ factormart.positive('total_shares') }} as total_shares,
        {{ factormart.positive('market_cap') }} as market_cap,
        {{ factormart.positive('float_shares') }} as float_shares,
        {{ factormart.positive('float_market_cap') }} as float_market_cap,
        precedence
    from ({{ factormart.all_sources('prices') }})
    where (close > 0{{ ' or is_supplement' if factormart.is_mixed('prices') }}) and coalesce(volume, 0) >= 0
)

{% if factormart.is_mixed('prices') -%}
    {% set first = 'min(precedence) filter (close is not null)' -%}
    -- The three prices come from one source. Factors from two have different bases, so a row after a change
    -- of source has none. A source with no close only adds volumes and counts.
    select
        security_id,
        trade_date,
        arg_min(close, precedence) as close,
        arg_min_null(prev_close, precedence) filter (close is not null) as prev_close,
        case
            when {{ first }} = lag({{ first }}, 1, {{ first }}) over stock
                then arg_min_null(adj_factor, precedence) filter (close is not null)
        end as adj_factor,
        arg_min(volume, precedence) as volume,
        arg_min(amount, precedence) as amount,
        {% for count, cap in [('total_shares', 'market_cap'), ('float_shares', 'float_market_cap')] -%}
            {% for column in [count, cap] -%}
                arg_min_null({{ column }}, precedence) filter (coalesce({{ count }}, {{ cap }}) is not null)
                    as {{ column }}{{ ',' if column != 'float_market_cap' }}
            {% endfor -%}
        {% endfor %}
    from sources
    group by security_id, trade_date
    having count(close) > 0
    window stock as (partition by security_id order by trade_date)
{%- else -%}
    select * exclude (precedence) from sources
{%- endif %}
