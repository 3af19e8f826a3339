{# The calendar year in which a fiscal year ends. A 52-week year may run a few days into January. #}
{% macro year_label(date) -%}
    year({{ date }} - 10)
{%- endmacro %}


{% macro year_start(period_end) -%}
    (cast({{ period_end }} - interval 1 year as date) + 1)
{%- endmacro %}


{# Joins the latest estimate known on `day`, as `name`. It may be stale: read it with `if_fresh`. #}
{% macro join_estimate(estimates, name, security_id, day, year_label=none) -%}
    asof left join {{ estimates }} as {{ name }}
        on {{ security_id }} = {{ name }}.security_id
        {%- if year_label %} and {{ year_label }} = {{ name }}.year_label{% endif %}
        and {{ day }} >= {{ name }}.known_from
{%- endmacro %}


{% macro if_fresh(estimate, column, day) -%}
    case when {{ day }} <= {{ estimate }}.fresh_until then {{ estimate }}.{{ column }} end
{%- endmacro %}


{# The next twelve months: this fiscal year's forecast and the next's, by the days left in this one. #}
{% macro next_twelve_months(this_year, next_year, this_year_end, day) -%}
    (
        {{ this_year }}
        + coalesce(({{ next_year }} - {{ this_year }}) * greatest(1 - ({{ this_year_end }} - {{ day }}) / 365, 0), 0)
    )
{%- endmacro %}
