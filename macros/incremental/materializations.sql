{# src/factormart/engine/refresh/materializations.py does the work, and says what each kind takes in `meta`. #}

{% materialization incremental_by_date, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {{ return(factormart.refresh('table')) }}
{% endmaterialization %}


{% materialization compared_by_date, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {{ return(factormart.refresh('table')) }}
{% endmaterialization %}


{% materialization portable_view, adapter='duckdb' %}
    {{ return(factormart.refresh('view')) }}
{% endmaterialization %}


{% materialization appended, adapter='duckdb' %}
    {{ return(factormart.refresh('table')) }}
{% endmaterialization %}


{% macro refresh(type) %}
    {% do store_raw_result('main', code=none, rows_affected=none, message=factormart.ask_engine(
        'refresh', node=model, code=compiled_code, graph=graph,
        full_refresh=should_full_refresh(), is_dry_run=flags.EMPTY,
    )) %}
    {{ return({'relations': [this.incorporate(type=type)]}) }}
{% endmacro %}


{# Calls a method of src/factormart/plugin.py. `store_relation` is dbt-duckdb's way from a macro to a plugin. #}
{% macro ask_engine(action) %}
    {% set request = {'action': action, 'arguments': kwargs} %}
    {% do adapter.store_relation('plugin', none, [], none, none, request) %}
    {{ return(request.answer) }}
{% endmacro %}
