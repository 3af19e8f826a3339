{# Over a group of universe rows: the share for which `condition` holds, by count and by market cap. #}
{% macro share_of_universe(condition) -%}
    {
        'by_count': count_if({{ condition }}) / count(*),
        'by_cap': least(sum(case when {{ condition }} then weight_cap else 0 end) / sum(weight_cap), 1)
    }
{%- endmacro %}
