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


{# The struct fields in which the UDFs take a stock's styles. #}
{% macro style_fields(exposures) -%}
    {%- for style in factormart.style_names() -%}
        '{{ style }}': {{ exposures }}.{{ style }}{{ ', ' if not loop.last }}
    {%- endfor -%}
{%- endmacro %}


{#
    A row for each day and factor, from rows of `industry`, `weight` and the weighted sum of each style.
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
        select {{ keys }} {%- for style in factormart.style_names() %}, sum({{ style }}) as {{ style }}{% endfor %}
        from {{ industry_sums }}
        group by all
    ) unpivot (exposure for factor in ({{ factormart.style_names() | join(', ') }}))
{%- endmacro %}


{% macro weighted_styles(weight, exposures) -%}
    {%- for style in factormart.style_names() -%}
        sum({{ weight }} * {{ exposures }}.{{ style }}) as {{ style }}{{ ', ' if not loop.last }}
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


{# A number for each stock, so that a UDF finds it by position. That spares a join of two panels. #}
{% macro numbered_stocks() -%}
    select security_id, cast(row_number() over (order by security_id) - 1 as integer) as stock
    from {{ ref('int_securities') }}
{%- endmacro %}


{# The batch's rows of a panel for the few stocks in `chosen`. Sifting by stock first keeps later joins small. #}
{% macro rows_for(panel, chosen, lookback=0) -%}
    select * from {{ panel }}
    where
        {{ factormart.in_batch(lookback=lookback) }}
        and security_id in (select chosen.security_id from {{ chosen }} as chosen)
{%- endmacro %}


{#
    The batch's rows for each day and factor of the daily regression. An earlier release stored them as
    plain rows, which a build that selects a mart without its parents still has to read.
#}
{% macro fitted_factors(regressions) -%}
    {%- set is_flat = 'factor_type' in adapter.get_columns_in_relation(regressions) | map(attribute='name') -%}
    select {{ '*' if is_flat else 'trade_date, unnest(factors, recursive := true)' }}
    from {{ regressions }}
    where {{ factormart.in_batch() }} and {{ 'factor' if is_flat else 'factors' }} is not null
{%- endmacro %}
