{#
    For each of `days`, the root of the exponentially weighted mean of `biases` up to it. The days before
    the first bias count as unbiased, so the first few cannot swing the forecast on their own.
#}
{% macro regime_multipliers(days, biases) -%}
    select day_index, sqrt(
        (sum(weight * squared_bias) + max(unseen_weight)) / (sum(weight) + max(unseen_weight))
    ) as multiplier
    from (
        select
            days.day_index,
            biases.squared_bias,
            pow(terms.decay, days.day_index - biases.day_index) as weight,
            pow(terms.decay, days.day_index - terms.first_day + 1) / (1 - terms.decay) as unseen_weight
        from {{ days }} as days
        cross join (
            select
                pow(0.5, 1 / {{ factormart.risk_parameter('regime_half_life') }}) as decay,
                min(day_index) as first_day
            from {{ biases }}
        ) as terms
        inner join {{ biases }} as biases on biases.day_index <= days.day_index
        where {{ var('volatility_regime') }}::boolean
    )
    group by day_index
    having sum(weight) > 0
{%- endmacro %}
