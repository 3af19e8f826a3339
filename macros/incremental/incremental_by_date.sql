{#
    An incremental model that recomputes from the earliest date on which a parent changed, and does
    nothing when none did. Unlike dbt's `incremental`, it can run its query in batches, on the first
    build too, which is what bounds memory. `meta` takes:

    date_column  rows from the changed date on are replaced. Without it, the whole table is.
    rewind       SQL over `changed_from`, for rows that a later date affects.
    batch_by     'day' or 'stock'. The query limits its inputs with `in_batch` or `in_stock_batch`.
    batch_scale  multiplies the batch size, for rows that are lighter or heavier than usual.
    small_batches     for wide rows that pass through a UDF: smaller batches than the limit asks for.
    max_batch_rows    for rows whose copies in a UDF would outgrow their share of a large limit.
    joins_as_written  joins in the order written, and hashes the right side. DuckDB takes a UDF's output
                      for a few rows.
    compressed_numbers  the only DOUBLE columns that DuckDB tries to compress. Without it, all.
#}
{% materialization incremental_by_date, adapter='duckdb' %}
    {% set options = model.config.meta %}
    {% set plan = factormart.refresh_plan(factormart.stored_parents(model), options.rewind or 'changed_from') %}
    {% set dated = options.date_column %}

    {% if plan.changed_from %}
        {% set creates = plan.is_new or not dated %}
        {% set first_date = plan.changed_from if dated else '1000-01-01' %}
        {% for batch in factormart.plan_batches(first_date, options) %}
            {% call statement('batch') %}
                {{ factormart.enter_batch(batch, with_calendar='factormart_earlier_dates' in sql) }}
                {% if options.joins_as_written %}set disabled_optimizers = 'join_order,build_side_probe_side';{% endif %}
                {% if loop.first and creates %}
                    {{ factormart.drop_stored_table() }}
                    {{ factormart.create_table_for(sql, options.compressed_numbers) }}
                {% else %}
                    {% if loop.first %}delete from {{ this }} where {{ dated }} >= date '{{ first_date }}';{% endif %}
                    insert into {{ this }}
                {% endif %}
                select * from ({{ sql }}
                ) {% if dated %}where {{ factormart.in_batch(dated) }}{% endif %};
                {% if options.joins_as_written %}reset disabled_optimizers;{% endif %}
            {% endcall %}
        {% endfor %}
        {% if creates and not plan.is_new %}
            {% call statement('describe') %}select 1; {{ factormart.describe_stored_table() }}{% endcall %}
        {% endif %}
    {% endif %}
    {{ return(factormart.finish_refresh(plan, plan.changed_from)) }}
{% endmaterialization %}
