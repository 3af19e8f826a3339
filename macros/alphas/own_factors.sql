{#
    Adds the analysts' factors to the evaluation tables, after all models have run. It is a hook because
    the catalogue says which models those are, and dbt cannot read a seed while it plans a build.
#}
{% macro evaluate_own_factors(results) %}
    {% set failed = results | selectattr('status', 'in', ['error', 'fail']) | list %}
    {% if execute and flags.WHICH in ['build', 'run', 'seed'] and not flags.EMPTY and not failed %}
        {% set catalog = factormart.our_table('factor_catalog') %}
        {% set signals = factormart.our_table('int_signal_names') %}
        {% if adapter.get_columns_in_relation(catalog) and adapter.get_columns_in_relation(signals) %}
            {% do factormart.add_own_catalog_rows(catalog) %}
            {% do factormart.check_daily_factors(catalog) %}
            {% do factormart.add_own_evaluation(catalog) %}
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


{# A project that installs this one cannot edit its seed, so it keeps its rows in a seed of its own. #}
{% macro add_own_catalog_rows(catalog) %}
    {% set ours = factormart.our_table('factor_definitions') %}
    {% set built_in = 'select factor from ' ~ ours ~ ' union select factor from ' ~ factormart.our_table('int_signal_names') %}
    {% do run_query('delete from ' ~ catalog ~ ' where factor not in (' ~ built_in ~ ')') %}
    {% for seed in graph.nodes.values() if seed.resource_type == 'seed' and seed.name == 'own_factor_definitions' %}
        {% set rows = factormart.relation_of(seed) %}
        {% set given = adapter.get_columns_in_relation(rows) | map(attribute='name') | map('lower') | list %}
        {% if given %}
            {% for name in ['factor', 'table_name', 'column_name'] if name not in given %}
                {% do exceptions.raise_compiler_error('The seed own_factor_definitions needs a column ' ~ name ~ '.') %}
            {% endfor %}
            {% set query %}
                select min(coalesce(cast(factor as varchar), '')) from {{ rows }}
                where factor is null or cast(factor as varchar) in ({{ built_in }})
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


{% macro check_daily_factors(catalog) %}
    {% set names = factormart.daily_factor_names() | reject('in', ['all', 'none']) | list %}
    {% set unknown = names and factormart.first_row(
        'select min(name) from unnest(' ~ factormart.text_list(names) ~ ') as names (name) where name not in '
        ~ '(select factor from ' ~ catalog ~ " where kind is distinct from 'descriptor')"
    )[0] %}
    {% if unknown %}
        {% do exceptions.raise_compiler_error(
            'Setting daily_factors names "' ~ unknown ~ '", which is no alpha, style or signal of factor_catalog.'
        ) %}
    {% endif %}
{% endmacro %}


{# The catalogue's rows that name an analyst's model, as sources for `evaluate_factors`. #}
{% macro own_factors(catalog) %}
    {% set query %}
        select list([factor, table_name, column_name] order by factor)
        from {{ catalog }}
        where kind is distinct from 'descriptor' and not {{ factormart.is_style_row() }}
            and factor not in (select factor from {{ factormart.our_table('int_signal_names') }})
            and not list_contains({{ factormart.text_list(factormart.alpha_names()) }}, factor)
    {% endset %}
    {% set factors = {} %}
    {% for factor, table_name, column_name in factormart.first_row(query)[0] or [] %}
        {% set source = factormart.own_factor_source(factor, table_name, column_name) %}
        {% if factor in factors %}
            {% do factormart.refuse_own_factor(factor, 'is there twice. Give each row its own name') %}
        {% elif source %}
            {% do factors.update({factor: source}) %}
        {% endif %}
    {% endfor %}
    {{ return(factors.values() | list) }}
{% endmacro %}


{# None while the model has not been built, as after a build of some other part. #}
{% macro own_factor_source(factor, table_name, column_name) %}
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

    {% set query %}
        select min(security_id || ' on ' || dated)
        from (
            select cast(security_id as varchar) as security_id, cast({{ date_column }} as date) as dated
            from {{ relation }}
            where {{ factormart.tested_daily([{'name': factor, 'relation': relation}]) | length > 0 }}
                or dated in (select month_end from {{ factormart.our_table('int_months') }})
            group by all
            having count(*) > 1
        )
    {% endset %}
    {% set repeated = factormart.first_row(query)[0] %}
    {% if repeated %}
        {% do factormart.refuse_own_factor(
            factor, 'needs one row per stock and day, but ' ~ table_name ~ ' has several for ' ~ repeated
        ) %}
    {% endif %}
    {% do factormart.check_own_month_ends(factor, relation, date_column) %}
    {{ return({'name': factor, 'relation': relation | string, 'date_column': date_column, 'column': column.name}) }}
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


{# A few years at a time, to bound memory. Over months the built-in factors come along, for the correlations. #}
{% macro add_own_evaluation(catalog) %}
    {% for grain, name, years in [('month', 'int_factor_evaluation', 4), ('day', 'int_daily_evaluation', 1)] %}
        {% set evaluation = factormart.our_table(name) %}
        {# An earlier release's table, left by a build of some other part, stays as it is. #}
        {% if 'period' in adapter.get_columns_in_relation(evaluation) | map(attribute='name') %}
            {% set table = factormart.evaluation_inputs(factormart.our_table, grain) %}
            {% set built_in = factormart.built_in_factors(table) %}
            {% do run_query(
                'delete from ' ~ evaluation ~ ' where not list_contains('
                ~ factormart.text_list(built_in | map(attribute='name')) ~ ', factor)'
            ) %}
            {% set own = factormart.own_factors(catalog) %}
            {% set beside, own = (built_in, own) if grain == 'month' else ([], factormart.tested_daily(own)) %}
            {% set part = 'year(trade_date) // ' ~ years %}
            {% for number in (own and factormart.first_row(
                'select list_sort(list(distinct ' ~ part ~ ')) from ' ~ table.market_returns
            )[0]) or [] %}
                {% do run_query('insert into ' ~ evaluation ~ ' by name ' ~ factormart.evaluate_factors(
                    grain, beside + own, table, unscored=beside | length, ends=part ~ ' = ' ~ number
                )) %}
            {% endfor %}
        {% endif %}
    {% endfor %}
{% endmacro %}
