{# The figure, if its year is among the last few that end with the latest to have it. #}
{% macro among_last_years(figure) -%}
    case
        when fiscal_year > max(case when {{ figure }} is not null then fiscal_year end) over snapshot
        - {{ var('growth_years') }} then {{ figure }}
    end
{%- endmacro %}


{# SGRO, EGRO. The mean absolute value keeps the sign right for a company that narrows its losses. #}
{% macro growth_slope(figure) -%}
    case when count({{ figure }}) >= {{ var('growth_min_years') }}
        then regr_slope({{ figure }}, fiscal_year order by fiscal_year) / {{ factormart.mean_size(figure) }}
    end
{%- endmacro %}


{# Sums are taken in a fixed order, as other rounding would look like a correction of all history. #}
{% macro mean_size(figure) -%}
    nullif(avg(abs({{ figure }}) order by fiscal_year), 0)
{%- endmacro %}
