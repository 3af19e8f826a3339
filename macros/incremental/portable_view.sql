{# A view that does not name its database, so that it still works when the file is renamed or attached. #}
{% materialization portable_view, adapter='duckdb' %}
    {% set plan = factormart.refresh_plan(factormart.stored_parents(model)) %}
    {% if plan.is_new %}
        {% call statement('create') %}
            {{ factormart.drop_stored_table() }}
            create view {{ this }} as {{ factormart.without_database(sql) }}
            ;
        {% endcall %}
    {% endif %}
    {{ return(factormart.finish_refresh(plan, plan.changed_from)) }}
{% endmaterialization %}


{% macro without_database(query) %}
    {{ return(query | replace(adapter.quote(this.database) ~ '.' ~ '"' ~ target.schema, '"' ~ target.schema)) }}
{% endmacro %}
