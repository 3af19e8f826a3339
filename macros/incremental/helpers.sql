{% macro state_table(name) -%}
    {{ adapter.quote(target.schema ~ '_state') }}.{{ name }}
{%- endmacro %}


{% macro beginning_of_time() -%} date '1000-01-01' {%- endmacro %}


{% macro end_of_time() -%} date '9999-12-31' {%- endmacro %}


{# Through JSON, as dbt would otherwise guess that text such as '000001' is a number. #}
{% macro first_row(query) %}
    {% set wrapped = 'select json_array(*columns(*))::varchar from (' ~ query ~ ')' %}
    {{ return(fromjson(adapter.execute(wrapped, fetch=true)[1][0][0])) }}
{% endmacro %}
