{#
    Adds the analysts' factors to the evaluation tables, after all models have run. It is a hook because
    the catalogue says which models those are, and dbt cannot read a seed while it plans a build.
#}
{% macro evaluate_own_factors(results) %}
    {% set failed = results | selectattr('status', 'in', ['error', 'fail']) | list %}
    {% if execute and flags.WHICH in ['build', 'run', 'seed'] and not failed %}
        {% set catalog, evaluation = factormart.our_table('factor_catalog'), factormart.our_table('int_factor_evaluation') %}
        {% if adapter.get_columns_in_relation(catalog) %}
            {% do factormart.add_own_catalog_rows(catalog) %}
            {% if adapter.get_columns_in_relation(evaluation) %}
                {% do run_query('delete from ' ~ evaluation ~ ' where not ' ~ factormart.is_built_in('factor')) %}
                {% do factormart.add_own_evaluation(evaluation, factormart.own_factors(catalog)) %}
            {% endif %}
        {% endif %}
    {% endif %}
{% endmacro %}


{% macro our_table(name) %}
    {{ return(factormart.relation_of(
        graph.nodes.get('model.factormart.' ~ name) or graph.nodes['seed.factormart.' ~ name]
    )) }}
{% endmacro %}


{% macro relation_of(node) %}
    {{ return(api.Relation.create(node.database, node.schema, node.alias)) }}
{% endmacro %}


{% macro is_built_in(factor) -%}
    list_contains({{ factormart.evaluated_names() }}, {{ factor }})
{%- endmacro %}


{# A project that installs this one cannot edit its seed, so it keeps its rows in a seed of its own. #}
{% macro add_own_catalog_rows(catalog) %}
    {% set ours = factormart.our_table('factor_definitions') %}
    {% do run_query('delete from ' ~ catalog ~ ' where factor not in (select factor from ' ~ ours ~ ')') %}
    {% for seed in graph.nodes.values() if seed.resource_type == 'seed' and seed.name == 'own_factor_definitions' %}
        {% set rows = factormart.relation_of(seed) %}
        {% set given = adapter.get_columns_in_relation(rows) | map(attribute='name') | map('lower') | list %}
        {% if given %}
            {% for name in ['factor', 'table_name', 'column_name'] if name not in given %}
                {% do exceptions.raise_compiler_error('The seed own_factor_definitions needs a column ' ~ name ~ '.') %}
            {% endfor %}
            {% set query %}
                select min(coalesce(cast(factor as varchar), '')) from {{ rows }}
                where factor is null or cast(factor as varchar) in (select factor from {{ ours }})
            {% endset %}
            {% set taken = factormart.first_row(query)[0] %}
            {% if taken is not none %}
                {% do exceptions.raise_compiler_error(
                    'A row of own_factor_definitions needs another name: "' ~ taken ~ '" is empty or already in the catalogue.'
                ) %}
            {% endif %}
            {% set known = adapter.get_columns_in_relation(ours) | map(attribute='name') | select('in', given) | list %}
            {% set kind = "coalesce(cast(kind as varchar), 'alpha')" if 'kind' in known else "'alpha'" %}
            {% do run_query(
                'insert into ' ~ catalog ~ ' by name select ' ~ kind ~ ' as kind, '
                ~ known | reject('eq', 'kind') | join(', ') ~ ' from ' ~ rows
            ) %}
        {% endif %}
    {% endfor %}
{% endmacro %}


{# For each catalogue row that is not ours, its name and a query for its month-end values. #}
{% macro own_factors(catalog) %}
    {% set query %}
        select list([factor, table_name, column_name] order by factor)
        from {{ catalog }}
        where kind is distinct from 'descriptor' and not {{ factormart.is_built_in('factor') }}
    {% endset %}
    {% set factors = {} %}
    {% for factor, table_name, column_name in factormart.first_row(query)[0] or [] %}
        {% set values = factormart.own_factor_values(factor, table_name, column_name) %}
        {% if factor in factors %}
            {% do factormart.refuse_own_factor(factor, 'is there twice. Give each row its own name') %}
        {% elif values %}
            {% do factors.update({factor: values}) %}
        {% endif %}
    {% endfor %}
    {{ return(factors) }}
{% endmacro %}


{# None while the model has not been built, as after a build of some other part. #}
{% macro own_factor_values(factor, table_name, column_name) %}
    {% set node = graph.nodes.values() | selectattr('resource_type', 'eq', 'model') | selectattr('name', 'eq', table_name) | first %}
    {% if not node %}
        {% do factormart.refuse_own_factor(
            factor, 'names the model "' ~ (table_name or '') ~ '", which does not exist. Add the model or remove the row'
        ) %}
    {% elif node.config.materialized == 'ephemeral' %}
        {% do factormart.refuse_own_factor(factor, 'needs its model ' ~ table_name ~ ' to be a table, not ephemeral') %}
    {% endif %}
    {% set relation = factormart.relation_of(node) %}
    {% set columns = {} %}
    {% for column in adapter.get_columns_in_relation(relation) %}
        {% do columns.update({column.name | lower: column}) %}
    {% endfor %}
    {% if not columns %}{{ return(none) }}{% endif %}

    {% set date_column = 'trade_date' if 'trade_date' in columns and 'month_end' not in columns else 'month_end' %}
    {% for name in ['security_id', date_column, column_name or ''] if name | lower not in columns %}
        {% do factormart.refuse_own_factor(
            factor, 'needs a column "' ~ name ~ '" in ' ~ table_name ~ ', which has: ' ~ columns | join(', ')
        ) %}
    {% endfor %}
    {% set column = columns[column_name | lower] %}
    {% if not modules.re.fullmatch('DOUBLE|FLOAT|DECIMAL.*|BOOLEAN|U?[A-Z]*INT(EGER)?', column.dtype) %}
        {% do factormart.refuse_own_factor(factor, 'needs numbers, but ' ~ column_name ~ ' is ' ~ column.dtype) %}
    {% endif %}

    {% set values %}
        select * from (
            select
                cast(security_id as varchar) as security_id,
                cast({{ date_column }} as date) as month_end,
                cast("{{ column.name | replace('"', '""') }}" as double) as value
            from {{ relation }}
        )
        where month_end in (select month_end from {{ factormart.our_table('int_months') }})
    {% endset %}
    {% set repeated = factormart.first_row(
        "select min(security_id || ' on ' || month_end) from (select security_id, month_end from ("
        ~ values ~ ') group by all having count(*) > 1)'
    )[0] %}
    {% if repeated %}
        {% do factormart.refuse_own_factor(
            factor, 'needs one row per stock and day, but ' ~ table_name ~ ' has several for ' ~ repeated
        ) %}
    {% endif %}
    {% do factormart.check_own_month_ends(factor, relation, date_column) %}
    {{ return(values) }}
{% endmacro %}


{# Dating rows on the 31st would silently lose every month that ends on a weekend or a holiday. #}
{% macro check_own_month_ends(factor, relation, date_column) %}
    {% set query %}
        select min(own.dated)
        from (
            select max(cast({{ date_column }} as date)) as dated
            from {{ relation }}
            group by {{ factormart.month_index('cast(' ~ date_column ~ ' as date)') }}
        ) as own
        inner join {{ factormart.our_table('int_months') }} as months
            on {{ factormart.month_index('own.dated') }} = months.month_index
        where own.dated > months.month_end and not months.is_running_month
            and months.month_end not in (select cast({{ date_column }} as date) from {{ relation }} where {{ date_column }} is not null)
    {% endset %}
    {% set stray = factormart.first_row(query)[0] %}
    {% if stray %}
        {% do factormart.refuse_own_factor(
            factor, 'has rows on ' ~ stray ~ ", and none on that month's last trading day. Take month_end from alpha_factors"
        ) %}
    {% endif %}
{% endmacro %}


{% macro refuse_own_factor(factor, reason) %}
    {% do exceptions.raise_compiler_error('The catalogue row "' ~ factor ~ '" ' ~ reason ~ '.') %}
{% endmacro %}


{% macro add_own_evaluation(evaluation, factors) %}
    {% if factors %}
        {% set columns = {} %}
        {% set factor_values %}
            select
                security_id, month_end
                {%- for factor in factors %}
                    {%- do columns.update({factor: 'factor_' ~ loop.index}) %},
                    max(value) filter (factor_number = {{ loop.index }}) as factor_{{ loop.index }}
                {%- endfor %}
            from (
                {% for values in factors.values() -%}
                    select {{ loop.index }} as factor_number, * from ({{ values }}) {{ 'union all' if not loop.last }}
                {% endfor %}
            )
            where month_end in (select wanted.month_end from wanted)
            group by security_id, month_end
        {% endset %}
        {% set query = factormart.evaluate_factors(
            factor_values, columns, factormart.our_table('int_months'), factormart.our_table('int_stock_months')
        ) %}
        {% set options = graph.nodes['model.factormart.int_factor_evaluation'].config.meta %}
        {% for batch in factormart.plan_batches('1000-01-01', options) %}
            {% do run_query(
                factormart.enter_batch(batch, with_calendar=false) ~ 'insert into ' ~ evaluation ~ ' ' ~ query
            ) %}
        {% endfor %}
    {% endif %}
{% endmacro %}
