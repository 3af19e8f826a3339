{{ config(meta={
    'date_column': 'trade_date', 'split_by': 'day', 'row_cost': 0.5,
    'lookback': dict(factormart.descriptor_lookbacks(), exposures=0),
}) }}

with descriptors as (
    select
        trade_date,
        {% for name in factormart.descriptor_names() -%}
            {{ factormart.share_of_universe(name ~ ' is not null') }} as {{ name | upper }}{{ ',' if not loop.last }}
        {% endfor %}
    from {{ ref('int_descriptors') }}
    where in_universe
    group by trade_date
),

styles as (
    select
        trade_date,
        {% for style in factormart.styles() if style.is_listed -%}
            {% set not_filled = ' and not "%s_is_filled"' % style.name if style.fill_from else '' -%}
            {{ factormart.share_of_universe('"%s" is not null' % style.name ~ not_filled) }}
                as "{{ style.name }}"{{ ',' if not loop.last }}
        {% endfor %}
    from {{ ref('exposures') }}
    where in_universe
    group by trade_date
),

shares as (
    select * from descriptors unpivot (share for factor in (columns(* exclude (trade_date))))
    union all
    select * from styles unpivot (share for factor in (columns(* exclude (trade_date))))
),

-- A descriptor that is made from a style is stored as one.
stored_as_styles as (
    select factor, column_name from {{ ref('factor_definitions') }}
    where kind = 'descriptor' and table_name = 'exposures'
),

named as (
    select * from shares
    union all
    select shares.* replace (stored_as_styles.factor as factor)
    from shares
    inner join stored_as_styles on shares.factor = stored_as_styles.column_name
)

select trade_date, factor, share.by_count as share_by_count, share.by_cap as share_by_cap
from named
