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


{% macro enter_batch(batch, with_calendar) %}
    set variable factormart_first_date = {{ factormart.sql_text(batch.first_date or '1000-01-01') }};
    set variable factormart_last_date = {{ factormart.sql_text(batch.next_date or none) }}::date
        {%- if batch.next_date %} - 1{% endif %};
    set variable factormart_first_stock = {{ factormart.sql_text(batch.first_stock or none) }};
    set variable factormart_next_stock = {{ factormart.sql_text(batch.next_stock or none) }};
    {% if with_calendar %}
        set variable factormart_earlier_dates = (
            select list(trade_date order by trade_date desc)
            from {{ factormart.intermediate_table('int_calendar') }}
            where trade_date < date '{{ batch.first_date or '1000-01-01' }}'
        );
    {% endif %}
{% endmacro %}
