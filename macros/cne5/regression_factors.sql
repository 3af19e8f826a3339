{#
    A row for each day and factor of the daily regression. An earlier release stored them as plain rows, which
    a build that selects a mart without its parents still has to read.
#}
{% macro regression_factors(regressions) -%}
    {%- set is_flat = 'factor_type' in adapter.get_columns_in_relation(regressions) | map(attribute='name') -%}
    select {{ '*' if is_flat else 'trade_date, unnest(factors, recursive := true)' }}
    from {{ regressions }}
    where {{ 'factor' if is_flat else 'factors' }} is not null
{%- endmacro %}
