{{ config(meta={
    'date_column': 'trade_date', 'split_by': 'day', 'lookback': {'int_descriptors': 0}, 'row_cost': 2,
    'compressed_numbers': [],
}) }}

-- So that `+exposures` builds them too:
-- depends_on: {{ ref('descriptors') }}, {{ ref('market_returns') }}
with industries as (select * from {{ ref('int_industry_spans') }}),

weights as (
    select list({'style': style, 'descriptor': lower(descriptor), 'weight': weight}) as weights
    from {{ ref('descriptor_weights') }}
),

cross_sections as (
    select
        days.trade_date,
        list({
            'security_id': days.security_id,
            'industry': coalesce(industries.industry, 'Unclassified'),
            'market_cap': days.market_cap,
            'weight_cap': days.weight_cap,
            'is_trading': days.is_trading,
            'in_universe': days.in_universe,
            {% for name in factormart.descriptor_names() -%}
                '{{ name }}': days.{{ name }}{{ ',' if not loop.last }}
            {% endfor %}
        }) as stocks
    from {{ ref('int_descriptors') }} as days
    left join industries
        on days.security_id = industries.security_id and {{ factormart.in_span('days.trade_date', 'industries') }}
    group by days.trade_date
),

-- Clip, standardize, combine, fill in and orthogonalize: python_udfs/styles.py
styles as (
    select
        trade_date,
        unnest(
            style_exposures(
                stocks, (select weights.weights from weights), {{ var('methodology') }},
                {{ var('clip_mads') }}, {{ var('clip_stdevs') }}, {{ var('min_cross_section') }}
            ),
            recursive := true
        )
    from cross_sections
)

select security_id, trade_date, * exclude (security_id, trade_date)
from styles
