{{ config(enabled=factormart.listed('style_models') != [], meta={
    'date_column': 'trade_date', 'split_by': 'day', 'row_cost': 2.5,
    'lookback': factormart.descriptor_lookbacks(), 'compressed_numbers': [],
}) }}

with descriptors as (
    {{ factormart.with_industries(ref('int_descriptors')) }}
)

{{ factormart.scored('descriptors', factormart.styles() | selectattr('style_set', 'eq', 'cne5') | list) }}
