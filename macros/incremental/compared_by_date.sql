{#
    A table that finds out for itself from which date it changed, by comparing a digest of each
    date's rows with the last build's. For inputs, and for small tables whose change is easier to see
    than to reason about. `meta` takes one of:

    date_column  the first date on which a row can matter. Only rows from the change on are rewritten.
    events       for rows with several dates, such as spans: {date column: [the columns that count
                 from it]}. Closing a span is then a change on its last day, not on its first.
    neither      any change affects all dates.

    With `findings: true` its rows also appear in `data_issues`.
#}
{% materialization compared_by_date, adapter='duckdb' %}
    {% set options = model.config.meta %}
    {% set plan = factormart.refresh_plan([]) %}
    {% set digests = factormart.state_table('digests') %}

    {% set new_rows = this if plan.is_new else '(' ~ sql ~ '\n)' if options.date_column else 'new_rows' %}
    {% call statement('digest') %}
        {% if plan.is_new %}
            {{ factormart.drop_stored_table() }}
            create table {{ this }} as ({{ sql }}
            );
        {% elif not options.date_column %}
            create or replace temp table new_rows as ({{ sql }}
            );
        {% endif %}
        create or replace temp table new_digests as {{ factormart.digests_by_date(new_rows, options) }};
    {% endcall %}
    {% set first_difference %}
        select min(dated)
        from new_digests
        full join (select * from {{ digests }} where model = '{{ model.name }}') as stored using (dated)
        where new_digests.digest is distinct from stored.digest
    {% endset %}
    {% set changed_from = plan.changed_from if plan.is_new else factormart.first_row(first_difference)[0] %}

    {% if changed_from %}
        {% call statement('store') %}
            {% if not plan.is_new %}
                {% set changed %}
                    {% if options.date_column and changed_from > '1000-01-01' %}
                        where {{ options.date_column }} >= date '{{ changed_from }}'
                    {% endif %}
                {% endset %}
                delete from {{ this }} {{ changed }};
                insert into {{ this }} by name select * from {{ new_rows }} {{ changed }};
            {% endif %}
            delete from {{ digests }} where model = '{{ model.name }}' and dated >= date '{{ changed_from }}';
            insert into {{ digests }}
            select '{{ model.name }}', dated, digest from new_digests where dated >= date '{{ changed_from }}';
        {% endcall %}
    {% else %}
        {% do adapter.commit() %}
    {% endif %}
    {{ return(factormart.finish_refresh(plan, changed_from)) }}
{% endmaterialization %}


{% macro digests_by_date(rows, options) %}
    select
        greatest(dated, {{ factormart.beginning_of_time() }}) as dated,
        sum(hash(row_hash)) as digest
    from (
        {% for date_column, columns in (options.events or {}).items() %}
            select {{ date_column }} as dated, hash('{{ date_column }}', {{ columns | join(', ') }}) as row_hash
            from {{ rows }}
            where {{ date_column }} < {{ factormart.end_of_time() }}
            {% if not loop.last %}union all{% endif %}
        {% else %}
            select {{ options.date_column or 'null::date' }} as dated, hash(*columns(*)) as row_hash
            from {{ rows }}
        {% endfor %}
    )
    group by all
{% endmacro %}
