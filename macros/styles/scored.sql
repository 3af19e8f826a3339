{#
    Each stock and day of `stocks` with its `styles`: clipped, standardized, combined, filled in and
    orthogonalized by python_udfs/cross_sections/styles.py. The UDF takes a whole day, each column as a list.
#}
{% macro scored(stocks, styles) -%}
    {%- set descriptors = [] -%}
    {%- for style in styles %}{% do descriptors.extend(style.weights) %}{% endfor -%}
    select
        unnest(security_id) as security_id,
        trade_date,
        {% for name in ['industry', 'market_cap', 'weight_cap', 'is_trading', 'in_universe'] -%}
            unnest({{ name }}) as {{ name }},
        {% endfor -%}
        {% for style in styles -%}
            unnest(scores.styles[{{ loop.index }}]) as "{{ style.name }}",
        {% endfor -%}
        {% for style in styles if style.fill_from -%}
            unnest(scores.is_filled[{{ loop.index }}]) as "{{ style.name }}_is_filled"{{ ',' if not loop.last }}
        {% endfor %}
    from (
        select
            trade_date,
            list(columns(['security_id', 'industry', 'market_cap', 'weight_cap', 'is_trading', 'in_universe'])),
            style_exposures(
                struct_pack(
                    {% for name in ['industry', 'weight_cap', 'in_universe'] + descriptors | unique | list -%}
                        "{{ name }}" := list(stocks."{{ name }}"){{ ',' if not loop.last }}
                    {% endfor %}
                ),
                {{ factormart.sql_text(tojson(styles)) }},
                {{ factormart.settings_struct(['methodology', 'clip_mads', 'clip_stdevs', 'min_cross_section']) }}
            ) as scores
        from {{ stocks }} as stocks
        group by trade_date
    )
{%- endmacro %}


{% macro with_industries(days) -%}
    select days.*, coalesce(industries.industry, 'Unclassified') as industry
    from {{ days }} as days
    left join {{ ref('int_industry_spans') }} as industries
        on days.security_id = industries.security_id and {{ factormart.in_span('days.trade_date', 'industries') }}
{%- endmacro %}
