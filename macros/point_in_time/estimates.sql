{# The calendar year in which a fiscal year ends. A 52-week year may run a few days into January. #}
{% macro year_label(date) -%}
    year({{ date }} - 10)
{%- endmacro %}


{% macro year_start(period_end) -%}
    (cast({{ period_end }} - interval 1 year as date) + 1)
{%- endmacro %}


{# The next twelve months: this fiscal year's forecast and the next's, by the days left in this one. #}
{% macro next_twelve_months(this_year, next_year, this_year_end, day) -%}
    (
        {{ this_year }}
        + coalesce(({{ next_year }} - {{ this_year }}) * greatest(1 - ({{ this_year_end }} - {{ day }}) / 365, 0), 0)
    )
{%- endmacro %}
