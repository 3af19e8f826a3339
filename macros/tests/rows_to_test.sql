{#
    `factormart build` only keeps a database whose tests passed, so its next build need only test the
    dates rewritten since. Plain dbt gives no such assurance, and tests every row.
#}
{% macro rows_to_test(relation, date_column='trade_date') -%}
    {%- set first_date = none -%}
    {%- if execute and flags.WHICH == 'build' and date_column -%}
        {%- set query -%}
            select case when factormart_is_wrapped() then coalesce(min(changed_from), {{ factormart.end_of_time() }}) end
            from {{ factormart.state_table('change_log') }}
            where model = '{{ relation.identifier }}'
                and step > coalesce((select tested_step from {{ factormart.state_table('last_success') }}), 0)
        {%- endset -%}
        {%- set first_date = factormart.first_row(query)[0] -%}
    {%- endif -%}
    (select * from {{ relation }}{% if first_date and first_date > '1000-01-01' %} where {{ date_column }} >= date '{{ first_date }}'{% endif %})
{%- endmacro %}
