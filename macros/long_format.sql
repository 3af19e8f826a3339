{#
    A row for each stock, date and factor that has a value. Unlike `unpivot`, a union lets a filter on
    `factor` read one column only. `factormart publish` finds the branches in the stored view.
#}
{% macro long_format(relation, date_column, factors) -%}
    {%- for factor in factors %}
        select security_id, {{ date_column }}, '{{ factor }}' as factor, "{{ factor | lower }}" as value
        from {{ relation }}
        where "{{ factor | lower }}" is not null
        {{ 'union all' if not loop.last }}
    {%- endfor %}
{%- endmacro %}
