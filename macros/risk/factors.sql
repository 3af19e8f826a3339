{#
    An industry's name as a factor. One that another factor or a line of the portfolio tables already
    has gets a suffix, as does a name that looks suffixed, so that no two ever meet.
#}
{% macro industry_factor(industry) -%}
    {%- set taken = ['country', 'specific', 'risk_free', 'unmodelled'] + factormart.style_names() -%}
    case
        when regexp_full_match({{ industry }}, '({{ taken | join("|") }})( \(industry\))*')
            then {{ industry }} || ' (industry)'
        else {{ industry }}
    end
{%- endmacro %}


{# The struct fields in which the UDFs take a row of `exposures`. #}
{% macro exposure_fields(exposures) -%}
    'industry': {{ exposures }}.industry,
    'universe_cap': case when {{ exposures }}.in_universe then {{ exposures }}.weight_cap end
    {%- for style in factormart.style_names() %},
        '{{ style }}': {{ exposures }}.{{ style }}
    {%- endfor %}
{%- endmacro %}


{# The calendar, with each day's neighbours. #}
{% macro trading_days() -%}
    select
        *,
        lag(trade_date) over (order by trade_date) as previous_date,
        lead(trade_date) over (order by trade_date) as next_date
    from {{ ref('int_calendar') }}
{%- endmacro %}
