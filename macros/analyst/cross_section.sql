{#
    For analysts' models: docs/own-factors.md. Each is a query for all of `relation` (a CTE's name or a
    ref) with `column` replaced. Statistics come from each day's universe and apply to every stock.
#}

{# To the median ± clip_mads robust deviations, then to the mean ± clip_stdevs. #}
{% macro clip(relation, column, date_column='month_end') -%}
    {{ factormart.transform_cross_section('clip', relation, column, date_column) }}
{%- endmacro %}


{# Less the cap-weighted mean, over the equal-weighted standard deviation. #}
{% macro standardize(relation, column, date_column='month_end') -%}
    {{ factormart.transform_cross_section('standardize', relation, column, date_column) }}
{%- endmacro %}


{# The residual of a regression on industries and styles, weighted by the square root of market cap. #}
{% macro neutralize(relation, column, styles=['size'], industry=true, date_column='month_end') -%}
    {%- set styles = [styles] if styles is string else styles -%}
    {%- for style in styles if execute and style not in factormart.style_names() -%}
        {%- do exceptions.raise_compiler_error(
            'neutralize knows no style "' ~ style ~ '". The styles: ' ~ factormart.style_names() | join(', ') ~ '.'
        ) -%}
    {%- endfor -%}
    {{ factormart.transform_cross_section('neutralize', relation, column, date_column, styles, industry) }}
{%- endmacro %}


{% macro transform_cross_section(step, relation, column, date_column, styles=[], industry=false) -%}
    select * from (
        with factormart_rows as materialized (
            select *, row_number() over () as factormart_row_id from {{ relation }}
        ),

        factormart_days as (
            select
                list({
                    'row_id': given.factormart_row_id,
                    'value': cast(given.{{ column }} as double),
                    'is_covered': exposures.security_id is not null,
                    'in_universe': coalesce(exposures.in_universe, false),
                    'weight_cap': exposures.weight_cap,
                    'industry': {{ "coalesce(exposures.industry, '')" if industry else "''" }},
                    'styles': cast([{% for style in styles %}exposures."{{ style }}",{% endfor %}] as double[])
                }) as stocks
            from factormart_rows as given
            left join {{ ref('factormart', 'exposures') }} as exposures
                on given.security_id = exposures.security_id and given.{{ date_column }} = exposures.trade_date
            group by given.{{ date_column }}
        ),

        factormart_results as (
            select
                unnest(
                    transform_cross_section(
                        stocks, '{{ step }}', {{ factormart.setting('clip_mads') }}, {{ factormart.setting('clip_stdevs') }},
                        {{ factormart.setting('min_cross_section') }}
                    ),
                    recursive := true
                )
            from factormart_days
        )

        select given.* exclude (factormart_row_id) replace (results.value as {{ column }})
        from factormart_rows as given
        inner join factormart_results as results on given.factormart_row_id = results.row_id
    )
{%- endmacro %}


{# A numeric setting of this build. `var` does not see our defaults from another project's model. #}
{% macro setting(name) %}
    {{ return(fromjson(factormart.first_row('select factormart_settings_used()')[0])[name] if execute else 0) }}
{% endmacro %}
