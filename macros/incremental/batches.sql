{#
    A batch is a range of dates and of stocks, held in DuckDB session variables. Where they are not
    set (a unit test, compiled SQL run by hand) the batch is everything.
#}

{# The batch's first date, or the trading day that lies `lookback` trading days before it. #}
{% macro batch_start(lookback=0) -%}
    coalesce(
        {%- if lookback == 0 -%}
            getvariable('factormart_first_date')::date
        {%- else -%}
            (getvariable('factormart_earlier_dates')::date[])[{{ lookback }}]
        {%- endif -%}
        , {{ factormart.beginning_of_time() }})
{%- endmacro %}


{% macro batch_end() -%}
    coalesce(getvariable('factormart_last_date')::date, {{ factormart.end_of_time() }})
{%- endmacro %}


{% macro in_batch(date_column='trade_date', lookback=0) -%}
    {{ date_column }} between {{ factormart.batch_start(lookback) }} and {{ factormart.batch_end() }}
{%- endmacro %}


{% macro in_stock_batch(id_column='security_id') -%}
    {{ id_column }} >= coalesce(getvariable('factormart_first_stock')::varchar, '')
    and {{ id_column }} < coalesce(getvariable('factormart_next_stock')::varchar, chr(1114111))
{%- endmacro %}


{% macro intermediate_table(name) %}
    {{ return(graph.nodes['model.factormart.' ~ name].relation_name) }}
{% endmacro %}


{% macro enter_batch(batch, with_calendar) %}
    set variable factormart_first_date = {{ factormart.sql_text(batch.first_date) }};
    set variable factormart_last_date = {{ factormart.sql_text(batch.next_date or none) }}::date
        {%- if batch.next_date %} - 1{% endif %};
    set variable factormart_first_stock = {{ factormart.sql_text(batch.first_stock or none) }};
    set variable factormart_next_stock = {{ factormart.sql_text(batch.next_stock or none) }};
    {% if with_calendar %}
        set variable factormart_earlier_dates = (
            select list(trade_date order by trade_date desc)
            from {{ factormart.intermediate_table('int_calendar') }}
            where trade_date < date '{{ batch.first_date }}'
        );
    {% endif %}
{% endmacro %}


{#
    Equal batches that fit the memory limit. Small batches reuse their memory, but beyond 26 of them
    scanning a table once for each costs more than that saves.
#}
{% macro plan_batches(first_date, options) %}
    {% if not options.batch_by %}
        {{ return([{'first_date': first_date}]) }}
    {% endif %}
    {% set by_day = options.batch_by == 'day' %}
    {% set query %}
        with days as (
            select trade_date from {{ factormart.intermediate_table('int_calendar') }}
        ),

        stocks as (
            select security_id from {{ factormart.intermediate_table('int_securities') }}
        ),

        work as (
            select
                (select count(*) from stocks)
                {# Stock batches hold windows, which read about two years before the first date. #}
                * (select count(*) from days where trade_date >= date '{{ first_date }}' - {{ 0 if by_day else 730 }})
                / {{ options.batch_scale or 1 }} as row_count
        ),

        size as (
            select greatest(
                ceil(row_count / least(factormart_batch_rows(), {{ options.max_batch_rows or 'null' }})),
                least(ceil(row_count / 500000), {{ 26 if options.small_batches else 1 }})
            ) as batch_count
            from work
        ),

        members as (
            {% if by_day -%}
                select trade_date as member from days where trade_date >= date '{{ first_date }}'
            {%- else -%}
                select security_id as member from stocks
            {%- endif %}
        )

        select list(first_member order by first_member)[2:]
        from (
            select min(member) as first_member
            from (
                select member, ntile(greatest(batch_count, 1)::bigint) over (order by member) as batch
                from members, size
            )
            group by batch
        )
    {% endset %}
    {% set edges = [none] + (factormart.first_row(query)[0] or []) + [none] %}
    {% set batches = [] %}
    {% for start, end in zip(edges, edges[1:]) %}
        {% do batches.append(
            {'first_date': start or first_date, 'next_date': end} if by_day
            else {'first_date': first_date, 'first_stock': start, 'next_stock': end}
        ) %}
    {% endfor %}
    {{ return(batches) }}
{% endmacro %}
