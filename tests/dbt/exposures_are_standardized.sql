-- Over each day's universe, a style has a cap-weighted mean of 0 and a standard deviation of 1, and is
-- orthogonal to the styles that it was regressed on. A style is there for every stock or for none.
with universe as (
    select *, sqrt(weight_cap) as _root_cap
    from {{ factormart.rows_to_test(ref('exposures')) }} as exposures
    where in_universe
)

select trade_date
from universe
group by trade_date
having
    {% for row in factormart.styles() -%}
        {% set style = adapter.quote(row.name) -%}
        count({{ style }}) not in (0, count(*))
        or abs(sum(weight_cap * {{ style }}) / sum(weight_cap)) > 1e-6
        or abs(sum({{ style }} * {{ style }}) - pow(sum({{ style }}), 2) / count(*) - (count(*) - 1)) > 1e-6 * count(*)
        or
        {% for other in row['orthogonal_to_' ~ var('methodology')] if not row.clip_residual -%}
            abs(
                sum(_root_cap * {{ style }} * "{{ other }}")
                - sum(_root_cap * {{ style }}) * sum(_root_cap * "{{ other }}") / sum(_root_cap)
            ) > 1e-6 * sum(_root_cap)
            or
        {% endfor -%}
    {% endfor -%}
    false
