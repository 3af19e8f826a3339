{{ config(meta={
    'date_column': 'trade_date', 'split_by': 'day', 'row_cost': 2.5, 'compressed_numbers': [],
    'lookback': factormart.descriptor_lookbacks(),
}) }}

-- So that `+exposures` builds them too:
-- depends_on: {{ ref('descriptors') }}, {{ ref('market_returns') }}, {{ ref('styles') }}, {{ ref('descriptor_weights') }}
with stocks as (
    select
        days.trade_date,
        days.security_id,
        coalesce(industries.industry, 'Unclassified') as industry,
        days.market_cap,
        days.weight_cap,
        days.is_trading,
        days.in_universe,
        {% for name in factormart.weighed_descriptors() -%}
            days."{{ name }}",
        {% endfor %}
    from {{ ref('int_descriptors') }} as days
    left join {{ ref('int_industry_spans') }} as industries
        on days.security_id = industries.security_id and {{ factormart.in_span('days.trade_date', 'industries') }}
),

-- A UDF takes a whole day at once, with each column as a list.
cross_sections as (
    select trade_date, list(columns(* exclude (trade_date)))
    from stocks
    group by trade_date
),

-- Clip, standardize, combine, fill in and orthogonalize: python_udfs/cross_sections/styles.py
scored as (
    select
        *,
        style_exposures(
            struct_pack(*columns(* exclude (trade_date, security_id, market_cap, is_trading))),
            {{ factormart.sql_text(tojson(factormart.styles())) }},
            {{ factormart.settings_struct(['methodology', 'clip_mads', 'clip_stdevs', 'min_cross_section']) }}
        ) as scores
    from cross_sections
)

select
    unnest(security_id) as security_id,
    trade_date,
    unnest(industry) as industry,
    unnest(market_cap) as market_cap,
    unnest(weight_cap) as weight_cap,
    unnest(is_trading) as is_trading,
    unnest(in_universe) as in_universe,
    {% for name in factormart.style_names() -%}
        unnest(scores.styles[{{ loop.index }}]) as "{{ name }}",
    {% endfor -%}
    {% for name in factormart.fillable_style_names() -%}
        unnest(scores.is_filled[{{ loop.index }}]) as "{{ name }}_is_filled",
    {% endfor %}
from scored
