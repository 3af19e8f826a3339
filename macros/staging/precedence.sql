{# Ways to choose among `rows`, which have a `precedence`. Each returns their other columns. #}

{# One row for each key. Each column takes the first value that is not null; a tie goes to the least. #}
{% macro first_values(rows, key) -%}
    {%- set value = 'columns(* exclude (' ~ key ~ ', precedence))' -%}
    select {{ key }}, arg_min({{ value }}, precedence)
    from (select {{ key }}, precedence, min({{ value }}) from {{ rows }} group by {{ key }}, precedence)
    group by {{ key }}
{%- endmacro %}


{# The first source's rows for each key, whole. #}
{% macro first_rows(rows, key) -%}
    select * exclude (precedence)
    from {{ rows }}
    qualify precedence = min(precedence) over (partition by {{ key }})
{%- endmacro %}


{#
    For series that must not alternate between sources: a source takes over from its first date in the
    series. Earlier rows stay, so that a source which starts later changes nothing before it.
#}
{% macro until_taken_over(rows, series, date_column) -%}
    select * exclude (precedence)
    from {{ rows }}
    qualify not {{ factormart.is_taken_over(series, date_column) }}
{%- endmacro %}


{% macro is_taken_over(series, date_column) -%}
    min(precedence) over (partition by {{ series }} order by {{ date_column }} nulls first) < precedence
{%- endmacro %}


{# Applies one of the above to a staging model's `sources`, unless there is nothing to choose. #}
{% macro by_precedence(table, choose) -%}
    {%- if factormart.is_mixed(table) -%}
        {{ choose('sources', *varargs) }}
    {%- else -%}
        select * exclude (precedence) from sources
    {%- endif -%}
{%- endmacro %}
