{% macro intermediate_table(name) %}
    {{ return(graph.nodes['model.factormart.' ~ name].relation_name) }}
{% endmacro %}


{# Equal batches that fit the memory limit. `first_date` is none for all history. #}
{% macro plan_batches(first_date) %}
    {% set options = model.config.meta %}
    {% set split_by = options.split_by or options.batch_by %}
    {% if not split_by %}
        {{ return([{'first_date': first_date}]) }}
    {% endif %}
    {% set day = "date '" ~ (first_date or '1000-01-01') ~ "'" %}
    {% set calendar, stocks = factormart.intermediate_table('int_calendar'), factormart.intermediate_table('int_securities') %}
    {% set query %}
        with members as (
            {% if split_by == 'day' -%}
                select trade_date as member from {{ calendar }} where trade_date >= {{ day }}
            {%- else -%}
                select security_id as member from {{ stocks }}
            {%- endif %}
        ),

        work as (
            select ceil(
                count(*) * (select count(*) from {{ stocks }}) * {{ options.row_cost or 1 / (options.batch_scale or 1) }}
                / factormart_batch_rows()
            ) as batch_count
            from {{ calendar }}
            {# Windows over a stock's days read about two years before the first date. #}
            where trade_date >= {{ day }} - {{ 0 if split_by == 'day' else 730 }}
        )

        select list(first_member order by first_member)[2:]
        from (
            select min(member) as first_member
            from (select member, ntile(greatest(batch_count, 1)::bigint) over (order by member) as batch from members, work)
            group by batch
        )
    {% endset %}
    {% set edges = [none] + (factormart.first_row(query)[0] or []) + [none] %}
    {% set batches = [] %}
    {% for start, end in zip(edges, edges[1:]) %}
        {% do batches.append(
            {'first_date': start or first_date, 'next_date': end} if split_by == 'day'
            else {'first_date': first_date, 'first_stock': start, 'next_stock': end}
        ) %}
    {% endfor %}
    {{ return(batches) }}
{% endmacro %}
