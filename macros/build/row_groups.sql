{#
    Left to itself, a checkpoint rewrites every batch's last row groups only to fill them up. That repays
    its time once corrections have left a table with a fifth of its rows deleted.
#}
{% macro merge_row_groups_if_sparse() %}
    {% set row_group_size = 122880 %}
    {% set query %}
        select list([schema_name, table_name, estimated_size::varchar])
        from duckdb_tables()
        where database_name = current_database() and estimated_size > 2 * {{ row_group_size }}
            and table_name in (select model from {{ factormart.state_table('change_log') }})
    {% endset %}
    set global max_vacuum_tasks = 0;
    {% for schema, table, stored_rows in factormart.first_row(query)[0] or [] %}
        {% set live_rows = factormart.first_row(
            'select count(*) from ' ~ adapter.quote(schema) ~ '.' ~ adapter.quote(table)
        )[0] %}
        {% if live_rows < 0.8 * stored_rows | int %}reset global max_vacuum_tasks;{% endif %}
    {% endfor %}
{% endmacro %}
