{# The columns identify a row and are never null. With `date_column`, an update tests only what it rewrote. #}
{% test has_key(model, columns, date_column=none) %}
    select {{ columns | join(', ') }}, count(*) as row_count
    from {{ factormart.rows_to_test(model, date_column) }}
    group by all
    having count(*) > 1 {%- for column in columns %} or {{ column }} is null{% endfor %}
{% endtest %}


{# No number is NaN or infinite. #}
{% test is_finite(model, date_column=none) %}
    select *
    from {{ factormart.rows_to_test(model, date_column) }}
    where false
        {%- for column in adapter.get_columns_in_relation(model) if column.dtype == 'DOUBLE' %}
            or not isfinite({{ column.quoted }})
        {%- endfor %}
{% endtest %}
