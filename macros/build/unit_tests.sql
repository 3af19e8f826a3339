{# dbt compares a unit test's numbers exactly. Both sides are rounded here, so that cases can be worked by hand. #}
{% macro duckdb__get_unit_test_sql(main_sql, expected_fixture_sql, expected_column_names) %}
    select
        {% for column in expected_column_names %}
            case
                when typeof({{ column }}) = 'DOUBLE'
                    then cast_to_type(round(try_cast({{ column }}::varchar as double), 8) + 0.0, {{ column }})
                else {{ column }}
            end as {{ column }},
        {% endfor %}
        actual_or_expected
    from ({{ dbt.default__get_unit_test_sql(main_sql, expected_fixture_sql, expected_column_names) }})
{% endmacro %}
