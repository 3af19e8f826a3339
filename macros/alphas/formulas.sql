{# The mean balance over those of four consecutive periods that report it. NULL unless the first does. #}
{% macro avg4(balance, periods) -%}
    ({{ periods[0] }}.{{ balance }} {%- for period in periods[1:] %} + coalesce({{ period }}.{{ balance }}, 0){% endfor %})
    / (1 {%- for period in periods[1:] %} + cast({{ period }}.{{ balance }} is not null as integer){% endfor %})
{%- endmacro %}


{% macro free_cash_flow() -%}
    (operating_cash_flow - capital_expenditure - dividends_paid)
{%- endmacro %}


{# A flow of the quarter alone, from a row `periods` and the quarter before it, `back_1`. #}
{% macro quarter_alone(flow) -%}
    coalesce(
        periods.{{ flow }}_qtr,
        periods.{{ flow }}_ytd - case periods.fiscal_quarter
            when 1 then 0 when back_1.fiscal_quarter + 1 then back_1.{{ flow }}_ytd
        end
    )
{%- endmacro %}


{# The sum of the `payments` that meet the condition: 0 with none, and NULL if one was set aside. #}
{% macro cash_paid(payments, condition) -%}
    case when count(*) filter ({{ condition }} and {{ payments }}.cash is null) = 0
        then coalesce(sum({{ payments }}.cash order by {{ payments }}.ex_date) filter ({{ condition }}), 0)
    end
{%- endmacro %}


{# Over a call and a put of one strike, whose volatilities put-call parity keeps close. #}
{% macro volatilities_clash() -%}
    max(volatility) >= 5 * min(volatility)
{%- endmacro %}


{# NULL where the spread is 0, or only the rounding error of equal values. #}
{% macro z_score(value, mean, stdev) -%}
    case when {{ stdev }} > 1e-10 * abs({{ mean }}) then ({{ value }} - {{ mean }}) / {{ stdev }} end
{%- endmacro %}


{# One row: the `index_id` that the setting names, else the only one, else NULL for the market return. #}
{% macro benchmark_index(index_prices) -%}
    {%- set chosen = factormart.sql_text(var('benchmark_index') or none) -%}
    select
        case
            when {{ chosen }} is null then case when count(*) = 1 then min(index_id) end
            when bool_or(index_id = {{ chosen }}) then {{ chosen }}
            else error(
                'Setting benchmark_index cannot be ' || {{ chosen }} || '. '
                || coalesce(
                    'index_prices has: ' || string_agg(index_id, ', ' order by index_id), 'The input has no index_prices'
                ) || '.'
            )
        end as index_id
    from (select distinct index_id from {{ index_prices }}) as indexes
{%- endmacro %}
