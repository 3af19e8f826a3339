{#
    An incremental model, in SQL or Python, that recomputes from the earliest date on which a parent changed,
    and does nothing when none did. Unlike dbt's `incremental`, it can run in batches, on the first build
    too, which is what bounds memory. Beside the keys of cuts.sql, `meta` takes:

    date_column  rows from the changed date on are replaced. Without it, the whole table is.
    rewind       SQL over `changed_from`, for rows that a later date affects.
    running_totals      {'columns': [...], 'by': [keys]}, for columns that are `sum() over (partition by keys
                        order by date)` of inputs with no lookback. Each goes on from its key's row on the last
                        stored day, so a key must have a row on every day from its first to its last.
    joins_as_written    joins in the order written, and hashes the right side. DuckDB takes a UDF's output
                        for a few rows.
    compressed_numbers  the only DOUBLE columns that DuckDB tries to compress. Without it, all.

    A Python model returns an Arrow table, a data frame or a relation.
#}
{% materialization incremental_by_date, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% set options = model.config.meta %}
    {% set plan = factormart.refresh_plan(factormart.stored_parents(model), options.rewind or 'changed_from') %}
    {% set dated = options.date_column %}

    {% if plan.changed_from %}
        {% set creates = plan.is_new or not dated %}
        {% set first_date = none if creates else plan.changed_from %}
        {% set batches = factormart.plan_batches(first_date) %}
        {% set inputs = factormart.model_inputs(
            (options.split_by == 'stock' and batches | length > 1) or (options.news_in and first_date)
        ) %}
        {% for batch in batches %}
            {% set code = factormart.with_inputs_cut(compiled_code, batch, inputs) %}
            {% if model.language == 'python' %}
                {% call statement('python', language='python') %}{{ factormart.leaving_rows(code) }}{% endcall %}
                {% set code = 'select * from factormart_rows' %}
            {% endif %}
            {% if options.running_totals and not (loop.first and creates) %}
                {% set code = factormart.continuing_totals(code, options.running_totals, dated) %}
            {% endif %}
            {% call statement('batch') %}
                {% if 'getvariable' in code %}
                    {{ factormart.enter_batch(batch, with_calendar='factormart_earlier_dates' in code) }}
                {% endif %}
                {% if options.joins_as_written %}set disabled_optimizers = 'join_order,build_side_probe_side';{% endif %}
                {% if loop.first and creates %}
                    {{ factormart.drop_stored_table() }}
                    {{ factormart.create_table_for(code, options.compressed_numbers) }}
                {% else %}
                    {% if loop.first %}delete from {{ this }} where {{ dated }} >= date '{{ first_date }}';{% endif %}
                    insert into {{ this }}
                {% endif %}
                select * from ({{ code }}
                ) {% if dated and (batch.first_date or batch.next_date) %}where {{ factormart.on_days_of(batch, dated) }}{% endif %};
                {% if options.joins_as_written %}reset disabled_optimizers;{% endif %}
                {% if model.language == 'python' %}drop view factormart_rows;{% endif %}
            {% endcall %}
        {% endfor %}
        {% if creates and not plan.is_new %}
            {% call statement('describe') %}select 1; {{ factormart.describe_stored_table() }}{% endcall %}
        {% endif %}
    {% endif %}
    {{ return(factormart.finish_refresh(plan, plan.changed_from)) }}
{% endmaterialization %}


{# dbt-duckdb would store a Python model's rows itself, outside the transaction that logs the change. #}
{% macro leaving_rows(code) -%}
{{ code }}

compute_rows = model


def model(dbt, session):
    session.register("factormart_rows", compute_rows(dbt, session))


def materialize(rows, session):
    pass
{%- endmacro %}


{% macro continuing_totals(code, totals, dated) -%}
    select recent.* replace (
        {%- for name in totals.columns %}
            recent.{{ name }} + coalesce(stored.{{ name }}, 0) as {{ name }}{{ ',' if not loop.last }}
        {%- endfor %}
    )
    from ({{ code }}
    ) as recent
    left join (select * from {{ this }} where {{ dated }} = (select max({{ dated }}) from {{ this }})) as stored
        using ({{ totals.by | join(', ') }})
{%- endmacro %}
