{{ config(meta={'date_column': 'trade_date'}) }}

with descriptors as (
    select
        trade_date,
        {% for name in factormart.descriptor_names() -%}
            {{ factormart.share_of_universe(name ~ ' is not null') }} as {{ name | upper }}{{ ',' if not loop.last }}
        {% endfor %}
    from {{ ref('int_descriptors') }}
    where in_universe and {{ factormart.in_batch() }}
    group by trade_date
),

styles as (
    select
        trade_date,
        {% for name in factormart.fillable_style_names() -%}
            {{ factormart.share_of_universe(name ~ ' is not null and not ' ~ name ~ '_is_filled') }} as {{ name }},
        {% endfor -%}
        {{ factormart.share_of_universe('size is not null') }} as size,
        {{ factormart.share_of_universe('nonlinear_size is not null') }} as nonlinear_size,
        {{ factormart.share_of_universe('nonlinear_size is not null') }} as {{ 'nlsize' | upper }}
    from {{ ref('exposures') }}
    where in_universe and {{ factormart.in_batch() }}
    group by trade_date
),

shares as (
    select * from descriptors unpivot (share for factor in (columns(* exclude (trade_date))))
    union all
    select * from styles unpivot (share for factor in (columns(* exclude (trade_date))))
)

select trade_date, factor, share.by_count as share_by_count, share.by_cap as share_by_cap
from shares
