{# A column of the seed's row for the chosen horizon. A row that cannot be used stops the build. #}
{% macro risk_parameter(name) -%}
    (
        select case
            when count(*) = 1 and min({{ name }}) {{ '>=' if name.endswith(('lags', 'shrinkage')) else '>' }} 0
                then min({{ name }})
            else error(
                'seeds/risk_parameters.csv needs one row for the horizon '
                || {{ factormart.sql_text(var('risk_horizon')) }}
                || ', with half-lives above 0 and no negative or empty value. Check {{ name }}.'
            )
        end
        from {{ ref('risk_parameters') }}
        where horizon = {{ factormart.sql_text(var('risk_horizon')) }}
    )
{%- endmacro %}


{% macro newey_west_lags(name) -%}
    case when {{ var('newey_west') }}::boolean then {{ factormart.risk_parameter(name) }} else 0 end
{%- endmacro %}


{# A return of more than ten forecast deviations counts as ten, so one bad price cannot set the regime. #}
{% macro capped_square(standardized_return) -%}
    least(({{ standardized_return }}) * ({{ standardized_return }}), 100)
{%- endmacro %}


{# The rows that a day counts toward in a summary: the whole history and its year. #}
{% macro periods(date_column='trade_date') -%}
    unnest(['all', cast(year({{ date_column }}) as varchar)])
{%- endmacro %}


{# An aggregate. NULL unless both vary. #}
{% macro weighted_correlation(x, y, weight) -%}
    {%- set mean_x, mean_y = 'weighted_avg(%s, %s)' % (x, weight), 'weighted_avg(%s, %s)' % (y, weight) -%}
    (weighted_avg({{ x }} * {{ y }}, {{ weight }}) - {{ mean_x }} * {{ mean_y }}) / sqrt(nullif(greatest(
        (weighted_avg({{ x }} * {{ x }}, {{ weight }}) - pow({{ mean_x }}, 2))
        * (weighted_avg({{ y }} * {{ y }}, {{ weight }}) - pow({{ mean_y }}, 2)), 1e-20
    ), 1e-20))
{%- endmacro %}


{# The root of a variance. Where it should be 0, rounding leaves a trace that the root would magnify. #}
{% macro volatility(variance) -%}
    sqrt(case when {{ variance }} < 1e-14 then 0 else {{ variance }} end)
{%- endmacro %}
