{{ config(enabled=factormart.listed('extra_styles') != [], materialized='compared_by_date', meta={
    'date_column': 'valid_from', 'split_by': 'stock', 'row_cost': 0.3,
}) }}

{% set figures = dict(factormart.further_styles('figures'), **factormart.modelled_styles()) %}
-- Every further style's figures side by side, on each day on which any of them changes.
with
{% for name, query in figures.items() -%}
    figures_{{ loop.index }} as (
        {{ query }}
    ),

{% endfor -%}
changes as (
    select security_id, first_priced_on as valid_from from {{ ref('int_securities') }}
    {% for name in figures -%}
        union
        select security_id, valid_from from figures_{{ loop.index }}
    {% endfor %}
)

select
    {% for name in figures -%}
        figures_{{ loop.index }} as "{{ name }}",
    {% endfor -%}
    changes.security_id,
    changes.valid_from
from changes
inner join {{ ref('int_securities') }} as securities
    on changes.security_id = securities.security_id and changes.valid_from >= securities.first_priced_on
{% for name in figures -%}
    {% set alias = 'figures_' ~ loop.index -%}
    asof left join {{ alias }}
        on changes.security_id = {{ alias }}.security_id and changes.valid_from >= {{ alias }}.valid_from
{% endfor %}
