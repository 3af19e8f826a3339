{# The columns of `data_issues` for a repair, as `finding` has them. Reports count the actions that start `Repaired`. #}
{% macro repair_finding(table, issue, detail, action) -%}
    {{ factormart.finding(
        table, issue, detail,
        'Repaired: ' ~ action if var('input_repairs') else 'It was used as given, as input_repairs is off.',
        *varargs, **kwargs
    ) }}
{%- endmacro %}
