{#
    `factormart build` only keeps a database whose tests passed, so its next build need only test the
    dates rewritten since. Plain dbt gives no such assurance, and tests every row.
#}
{% macro rows_to_test(relation, date_column='trade_date') -%}
    (select * from {{ relation }}
    {%- if execute and date_column and factormart.ask_engine('is_wrapped') %}
        where {{ date_column }} >= factormart_untested_from('{{ relation.identifier }}')
    {%- endif %})
{%- endmacro %}
