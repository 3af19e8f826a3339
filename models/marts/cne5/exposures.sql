{{ config(meta={
    'date_column': 'trade_date', 'split_by': 'day', 'row_cost': 4 if factormart.asked_styles() else 2.5,
    'lookback': factormart.descriptor_lookbacks(), 'compressed_numbers': [],
}) }}

-- So that `+exposures` builds them too:
-- depends_on: {{ ref('descriptors') }}, {{ ref('market_returns') }}
-- depends_on: {{ ref('styles') }}, {{ ref('descriptor_weights') }}
with descriptors as (
    {{ factormart.with_industries(ref('int_further_descriptors' if factormart.asked_styles() else 'int_descriptors')) }}
)

{{ factormart.scored('descriptors', factormart.styles()) }}
