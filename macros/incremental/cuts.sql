{#
    A model is a plain select over all history. To recompute only some days, or to fit the memory limit,
    `incremental_by_date` replaces each input by a part of it, as the model's `meta` allows:

    lookback   {input: how far before the first recomputed day it is read}. An input is a table or view that
               the model reads, also through ephemeral models, and is cut by its own `date_column` (default
               `trade_date`). One that is not named is read for all dates. How far is one of:
                 251                    trading days
                 '13 months'            calendar months, from the first of the month
                 '400 days'             calendar days
                 'all'                  all history, but nothing after the batch's last day
                 {'days': SQL}          trading days, from a query
                 {'to_last': [SQL]}     for values that carry forward: back to each stock's last earlier row
                                        that meets each condition. `per` names another key than `security_id`
                                        ('true' for none). With `days` too, it starts that much earlier.
               A mapping may also have `column`, to cut by another date, and `until`, for rows that count from
               `column` up to that date.
    split_by   'day': batches are ranges of dates. 'stock': they are ranges of stocks, and every input with a
               `security_id` is cut to the batch's.
    whole      inputs that are never cut by stock.
    news_in    an input. Only the stocks that have a row in it on a recomputed day are read, from any input.
    row_cost   the memory that a stock-day takes in this model, against 1 for a usual one.
#}

{# The model's code, with each input replaced by the part that `batch` needs. #}
{% macro with_inputs_cut(code, batch, inputs) %}
    {% set options = model.config.meta %}
    {% set ns = namespace(code=code) %}
    {% for input in inputs.values() %}
        {% set of_stocks = [] %}
        {% if input.has_stocks %}
            {% if batch.first_stock %}
                {% do of_stocks.append('security_id >= ' ~ factormart.sql_text(batch.first_stock)) %}
            {% endif %}
            {% if batch.next_stock %}
                {% do of_stocks.append('security_id < ' ~ factormart.sql_text(batch.next_stock)) %}
            {% endif %}
            {% if options.news_in and batch.first_date %}
                {% set news = inputs[options.news_in] %}
                {% do of_stocks.append(
                    'security_id in (select security_id from ' ~ news.relation ~ ' where '
                    ~ factormart.on_days_of(batch, news.date_column) ~ ')'
                ) %}
            {% endif %}
        {% endif %}
        {% set part = factormart.part_of(input, (options.lookback or {}).get(input.name), batch, of_stocks) %}
        {% set ns.code = ns.code.replace(tojson(input.relation), tojson(part)) if model.language == 'python'
            else ns.code.replace(input.relation, part) %}
    {% endfor %}
    {{ return(ns.code) }}
{% endmacro %}


{% macro on_days_of(batch, date_column) -%}
    {{ date_column }} between date '{{ batch.first_date or '1000-01-01' }}'
    and date '{{ batch.next_date or '9999-12-31' }}' - 1
{%- endmacro %}


{% macro part_of(input, lookback, batch, conditions) %}
    {% set terms = lookback if lookback is mapping else {'days': lookback} %}
    {% set dated = terms.column or input.date_column %}
    {% set source = input.relation ~ ' as part' %}
    {% if lookback is not none and batch.next_date %}
        {% do conditions.append(dated ~ " < date '" ~ batch.next_date ~ "'") %}
    {% endif %}
    {% if lookback is not none and lookback != 'all' and batch.first_date %}
        {% set start = factormart.lookback_start(terms.days or 0, batch.first_date) %}
        {% if terms.to_last %}
            {% set key = terms.per or 'security_id' %}
            {% set source %}
                {{ source }} left join (
                    select ({{ key }}) as carried_key, least({% for condition in terms.to_last -%}
                        max({{ dated }}) filter ({{ condition }}){{ ', ' if not loop.last }}
                    {%- endfor %}, max({{ dated }})) as carried_from
                    from {{ input.relation }}
                    where {{ (conditions + [dated ~ ' < ' ~ start]) | join(' and ') }}
                    group by all
                ) on ({{ key }}) is not distinct from carried_key
            {% endset %}
            {% set start = 'coalesce(carried_from, ' ~ start ~ ')' %}
        {% endif %}
        {% do conditions.append((terms.until or dated) ~ ' >= ' ~ start) %}
    {% endif %}
    {{ return(
        '(select part.* from ' ~ source ~ ' where ' ~ conditions | join(' and ') ~ ')' if conditions else input.relation
    ) }}
{% endmacro %}


{# A constant, so that DuckDB skips the row groups before it. #}
{% macro lookback_start(length, first_date) %}
    {% set day = "date '" ~ first_date ~ "'" %}
    {% if length == 0 %}
        {{ return(day) }}
    {% elif length is string and length.endswith(' months') %}
        {{ return("cast(date_trunc('month', " ~ day ~ ") - interval '" ~ length ~ "' as date)") }}
    {% elif length is string and length.endswith(' days') %}
        {{ return('cast(' ~ day ~ " - interval '" ~ length ~ "' as date)") }}
    {% endif %}
    {% set start = factormart.first_row(
        'select list(trade_date order by trade_date desc)[cast((' ~ length ~ ') as bigint)] from '
        ~ factormart.intermediate_table('int_calendar') ~ ' where trade_date < ' ~ day
    )[0] %}
    {{ return("date '" ~ (start or '1000-01-01') ~ "'") }}
{% endmacro %}


{# By name, the tables and views in the model's compiled code. #}
{% macro model_inputs(are_cut_by_stock) %}
    {% set inputs, with_stocks, options = {}, [], model.config.meta %}
    {% if are_cut_by_stock %}
        {% do with_stocks.extend(factormart.first_row(
            "select list(table_name) from duckdb_columns() where column_name = 'security_id'
            and database_name = current_database()"
        )[0] or []) %}
    {% endif %}
    {% for id in model.depends_on.nodes recursive %}
        {% set node = graph.nodes.get(id) or graph.sources[id] %}
        {% if node.config.materialized == 'ephemeral' %}
            {{ loop(node.depends_on.nodes) }}
        {% else %}
            {% do inputs.update({node.name: {
                'name': node.name,
                'relation': node.relation_name,
                'date_column': (node.config.meta or {}).date_column or 'trade_date',
                'has_stocks': node.name in with_stocks and node.name not in (options.whole or []),
            }}) %}
        {% endif %}
    {% endfor %}
    {{ return(inputs) }}
{% endmacro %}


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
