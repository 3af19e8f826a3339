-- Over each day's universe, a style has a cap-weighted mean of 0 and a standard deviation of 1, and is
-- orthogonal to the styles that it was regressed on. A style is there for every stock or for none.
{% set orthogonal = [('residual_volatility', 'beta')] + (
    [('residual_volatility', 'size'), ('liquidity', 'size')] if var('methodology') | int == 2012 else []
) -%}

with universe as (
    select *, sqrt(weight_cap) as weight
    from {{ factormart.rows_to_test(ref('exposures')) }} as exposures
    where in_universe
)

select trade_date
from universe
group by trade_date
having
    {% for style in factormart.style_names() -%}
        count({{ style }}) not in (0, count(*))
        or abs(sum(weight_cap * {{ style }}) / sum(weight_cap)) > 1e-6
        or abs(sum({{ style }} * {{ style }}) - pow(sum({{ style }}), 2) / count(*) - (count(*) - 1)) > 1e-6 * count(*)
        or
    {% endfor -%}
    {% for style, other in orthogonal -%}
        abs(
            sum(weight * {{ style }} * {{ other }})
            - sum(weight * {{ style }}) * sum(weight * {{ other }}) / sum(weight)
        ) > 1e-6 * sum(weight)
        {{ 'or' if not loop.last }}
    {% endfor %}
