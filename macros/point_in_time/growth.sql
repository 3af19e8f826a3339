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
        then regr_slope({{ figure }}, fiscal_year) / nullif(avg(abs({{ figure }})), 0)
    end
{%- endmacro %}
