{# A value as a SQL string literal, or null. #}
{% macro sql_text(value) -%}
    {%- if value is none -%}
        cast(null as varchar)
    {%- else -%}
        '{{ value | string | replace("'", "''") }}'
    {%- endif -%}
{%- endmacro %}


{# Numeric settings as one argument of a UDF. #}
{% macro settings_struct(names) -%}
    struct_pack({% for name in names %}{{ name }} := {{ var(name) }}{{ ', ' if not loop.last }}{% endfor %})
{%- endmacro %}
