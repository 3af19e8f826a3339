{# Stops the build with a message for the user, in a model or a test, when `condition` holds for a row. #}
{% macro refuse_if(condition, message) -%}
    case when {{ condition }} then error({{ message }}) else false end
{%- endmacro %}
