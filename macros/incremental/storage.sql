{# Steps that the materializations share. #}

{% macro stored_kind() %}
    {{ return('view' if model.config.materialized == 'portable_view' else 'table') }}
{% endmacro %}


{% macro drop_stored_table() %}
    {% set stored = load_cached_relation(this) %}
    {% if stored %}drop {{ stored.type }} {{ stored }};{% endif %}
{% endmacro %}


{#
    What goes before `query` to store it as a new table. Returns and factor values do not compress,
    and DuckDB takes as long to find that out as to write them. Flags are too small to repay it.
#}
{% macro create_table_for(query, compressed_numbers) %}
    {% if compressed_numbers is defined %}
        create table {{ this }} (
            {%- for column in adapter.execute('describe ' ~ query, fetch=true)[1] %}
                {{ adapter.quote(column[0]) }} {{ column[1] }}
                {%- if column[1] in ['DOUBLE', 'BOOLEAN'] and column[0] not in compressed_numbers %}
                    using compression uncompressed
                {%- endif %},
            {%- endfor %}
        );
        insert into {{ this }}
    {% else %}
        create table {{ this }} as
    {% endif %}
{% endmacro %}


{% macro describe_stored_table() %}
    {% if config.persist_relation_docs() %}
        comment on {{ factormart.stored_kind() }} {{ this }} is {{ factormart.sql_text(model.description | trim) }};
        {% for column in model.columns.values() %}
            comment on column {{ this }}.{{ adapter.quote(column.name) }}
            is {{ factormart.sql_text(column.description | trim) }};
        {% endfor %}
    {% endif %}
{% endmacro %}


{# Logs the change, commits, and gives dbt the message that it shows for the model. #}
{% macro finish_refresh(plan, changed_from) %}
    {% if changed_from %}
        {% call statement('log_change') %}
            {% if plan.is_new %}{{ factormart.describe_stored_table() }}{% endif %}
            {% if model.config.meta.findings %}
                delete from {{ factormart.state_table('filed_findings') }} where model = '{{ model.name }}';
                insert into {{ factormart.state_table('filed_findings') }} by name
                select '{{ model.name }}' as model, * from {{ this }};
            {% endif %}
            {{ factormart.log_change(changed_from, plan.signature) }}
        {% endcall %}
        {% do adapter.commit() %}
    {% endif %}
    {% set message = 'BUILT' if plan.is_new else 'FROM ' ~ changed_from if changed_from else 'UNCHANGED' %}
    {% call noop_statement('main', message) %}{{ sql }}{% endcall %}
    {{ return({'relations': [this.incorporate(type=factormart.stored_kind())]}) }}
{% endmacro %}
