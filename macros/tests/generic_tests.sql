{# The columns identify a row and are never null. With `date_column`, an update tests only what it rewrote. #}
{% test has_key(model, columns, date_column=none) %}
    {% set by_date = date_column in columns %}
    {% set others = columns | reject('equalto', date_column) | list %}
    {% set day = '(' ~ date_column ~ ' - ' ~ factormart.beginning_of_time() ~ ')' %}
    select {% for column in others %}{{ column }}, {% endfor %}count(*) as row_count
    from {{ factormart.rows_to_test(model, date_column) }}
    {% if by_date %}
        {# A bit for each of 64 days makes far fewer groups than a group for each row. #}
        group by {% for column in others %}{{ column }}, {% endfor %}{{ day }} >> 6
        having count(*) > coalesce(bit_count(bit_or(1::ubigint << ({{ day }} & 63)::ubigint)), 0)
    {% else %}
        group by all
        having count(*) > 1
    {% endif %}
    {%- for column in others %} or {{ column }} is null{% endfor %}
{% endtest %}


{# No number is NaN (which sorts above infinity) or infinite. DuckDB answers comparisons from its statistics. #}
{% test is_finite(model, date_column=none) %}
    select *
    from {{ factormart.rows_to_test(model, date_column) }}
    where false
        {%- for column in adapter.get_columns_in_relation(model) if column.dtype == 'DOUBLE' %}
            or {{ column.quoted }} >= 'infinity'::double or {{ column.quoted }} <= '-infinity'::double
        {%- endfor %}
{% endtest %}
