{#
    The change log has a row for each time a table changed, with the earliest date affected.
    A model is out of date from the earliest date that its parents logged after its own last row.
    A table and its row are committed together, so this holds after a partial or a failed build too.
#}

{% macro state_table(name) -%}
    {{ adapter.quote(target.schema ~ '_state') }}.{{ name }}
{%- endmacro %}


{% macro beginning_of_time() -%} date '1000-01-01' {%- endmacro %}


{% macro end_of_time() -%} date '9999-12-31' {%- endmacro %}


{% macro create_change_log() %}
    create schema if not exists {{ adapter.quote(target.schema ~ '_state') }};
    create table if not exists {{ factormart.state_table('change_log') }} (
        step bigint, model varchar, changed_from date, signature varchar, logged_at timestamp
    );
    create table if not exists {{ factormart.state_table('digests') }} (
        model varchar, dated date, digest hugeint
    );
    create table if not exists {{ factormart.state_table('last_success') }} (
        stamp varchar, content varchar, tested_step bigint
    );
    create table if not exists {{ factormart.state_table('filed_findings') }} (
        model varchar, table_name varchar, security_id varchar, issue_date date, issue varchar, detail varchar,
        action varchar
    );
{% endmacro %}


{% macro log_change(changed_from, signature) %}
    insert into {{ factormart.state_table('change_log') }}
    select
        coalesce(max(step), 0) + 1,
        '{{ model.name }}',
        date '{{ changed_from }}',
        '{{ signature }}',
        timezone('UTC', now())
    from {{ factormart.state_table('change_log') }};
{% endmacro %}


{# The stored tables that a node reads, looking through ephemeral models and our own views.
   Findings are a parent only so that they are built with it. #}
{% macro stored_parents(node) %}
    {% set parents = [] %}
    {% for id in node.depends_on.nodes %}
        {% set parent = graph.nodes.get(id) or graph.sources[id] %}
        {% if parent.config.materialized in ['ephemeral', 'portable_view'] %}
            {% do parents.extend(factormart.stored_parents(parent)) %}
        {% elif not (parent.config.meta or {}).findings %}
            {% do parents.append(parent) %}
        {% endif %}
    {% endfor %}
    {{ return(parents | unique(attribute='unique_id') | list) }}
{% endmacro %}


{#
    What the model has to do: `is_new` when it starts from nothing, else `changed_from`, which is
    none when it is up to date. The signature covers its SQL (and so the settings in it), its
    descriptions, the version, the UDFs' code and the content of parents with no log, such as seeds.
#}
{% macro refresh_plan(parents, rewind='changed_from') %}
    {% set kinds = ['compared_by_date', 'incremental_by_date'] %}
    {% set logged = parents | selectattr('config.materialized', 'in', kinds) | map(attribute='name') | list %}
    {% set definition = [
        factormart.without_database(sql),
        model.description,
        model.columns.values() | map(attribute='description') | list,
        model.config.meta,
    ] %}
    {% set query %}
        with last_run as (
            select max(step) as step, arg_max(signature, step) as signature
            from {{ factormart.state_table('change_log') }}
            where model = '{{ model.name }}'
        ),

        since as (
            select min(changed_from) as changed_from
            from {{ factormart.state_table('change_log') }}
            where list_contains({{ logged }}::varchar[], model) and step > (select step from last_run)
        )

        select
            md5(concat_ws(
                ' ', '{{ local_md5(definition | string) }}', factormart_code_version()
                {%- for parent in parents if parent.name not in logged %},
                    (select sum(hash(content)) from {{ parent.relation_name }} as content)
                {%- endfor %}
            )),
            last_run.signature,
            changed_from <= {{ factormart.beginning_of_time() }},
            strftime(cast({{ rewind }} as date), '%Y-%m-%d')
        from last_run, since
    {% endset %}
    {% set signature, last_signature, all_changed, changed_from = factormart.first_row(query) %}
    {% set stored = load_cached_relation(this) %}
    {% if stored and not last_signature %}
        {% do exceptions.raise_compiler_error(
            'The database has a ' ~ stored.type ~ ' ' ~ this.identifier ~ ' that factormart did not make. '
            ~ 'Rename it, or build into another file.'
        ) %}
    {% endif %}
    {% set is_new = not stored or should_full_refresh()
        or signature != last_signature or all_changed %}
    {{ return({
        'signature': signature,
        'is_new': is_new,
        'changed_from': '1000-01-01' if is_new else changed_from,
    }) }}
{% endmacro %}


{# Through JSON, as dbt would otherwise guess that text such as '000001' is a number. #}
{% macro first_row(query) %}
    {% set wrapped = 'select json_array(*columns(*))::varchar from (' ~ query ~ ')' %}
    {{ return(fromjson(adapter.execute(wrapped, fetch=true)[1][0][0])) }}
{% endmacro %}
