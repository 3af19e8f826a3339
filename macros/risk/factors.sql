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


{#
    A row for each day and factor, from rows of `industry`, `weight` and the columns of `weighted_styles`.
    A style that does not exist that day has none.
#}
{% macro exposures_by_factor(industry_sums, keys) -%}
    select {{ keys }}, 'country' as factor, 'country' as factor_type, null as industry, sum(weight) as exposure
    from {{ industry_sums }}
    group by all
    union all
    select {{ keys }}, {{ factormart.industry_factor('industry') }}, 'industry', industry, weight
    from {{ industry_sums }}
    union all
    select {{ keys }}, factor, 'style', null, exposure
    from (
        select
            {{ keys }},
            unnest({{ factormart.style_names() }}::varchar[]) as factor,
            unnest([{% for style in factormart.style_names() %}sum("style: {{ style }}"), {% endfor %}]::double[])
                as exposure
        from {{ industry_sums }}
        group by {{ keys }}
    )
    where exposure is not null
{%- endmacro %}


{# A user names a style, so its sum gets a name that no other column can have. #}
{% macro weighted_styles(weight, exposures) -%}
    {%- for style in factormart.style_names() -%}
        sum({{ weight }} * {{ exposures }}."{{ style }}") as "style: {{ style }}"{{ ', ' if not loop.last }}
    {%- endfor -%}
{%- endmacro %}


{# The calendar, with each day's neighbours. #}
{% macro trading_days() -%}
    select
        *,
        lag(trade_date) over (order by trade_date) as previous_date,
        lead(trade_date) over (order by trade_date) as next_date
    from {{ ref('int_calendar') }}
{%- endmacro %}
