{{ config(materialized='portable_view') }}

-- depends_on: {{ ref('int_signal_findings') }}
with factors as (
    select * from {{ ref('factor_catalog') }}
    where kind is distinct from 'descriptor' and (
        not {{ factormart.is_style_row() }}
        or list_contains({{ factormart.text_list(factormart.style_names()) }}, factor)
    )
),

statistics as (
    {{ factormart.ic_statistics(ref('int_factor_evaluation'), ['ic', 'rank_ic', 'neutral_ic', 'neutral_rank_ic']) }}
),

ics as (
    select
        factor,
        {% for measure, horizon in [
            ('ic', 1), ('rank_ic', 1), ('neutral_ic', 1), ('neutral_rank_ic', 1),
            ('ic', 3), ('rank_ic', 3), ('ic', 6), ('rank_ic', 6), ('ic', 12), ('rank_ic', 12),
        ] -%}
            {% set rows = "filter (measure = '" ~ measure ~ "' and horizon = " ~ horizon ~ ')' -%}
            {% set suffix = '_' ~ horizon ~ 'm' if horizon > 1 else '' -%}
            max(mean) {{ rows }} as mean_{{ measure }}{{ suffix }},
            {% if horizon == 1 and 'neutral' not in measure %}max(ir) {{ rows }} as {{ measure }}_ir,{% endif %}
            max(t_stat) {{ rows }} as {{ measure }}_t_stat{{ suffix }}{{ ',' if not loop.last }}
        {% endfor %}
    from statistics
    group by factor
),

averages as (
    select
        factor,
        count(rank_ic) as month_count,
        -- A rank IC of exactly 0 comes out with a rounding error of either sign.
        avg(cast(rank_ic > 1e-12 as integer)) as hit_rate,
        avg(spread) as top_minus_bottom,
        avg(rank_autocorrelation) as rank_autocorrelation,
        avg(coverage) as coverage
    from ({{ factormart.period_scores(ref('int_factor_evaluation')) }}) as months
    where horizon = 1
    group by factor
)

select
    factors.factor,
    factors.kind,
    factors.family,
    factors.expected_direction,
    coalesce(averages.month_count, 0) as month_count,
    averages.* exclude (factor, month_count),
    ics.* exclude (factor)
from factors
left join averages on factors.factor = averages.factor
left join ics on factors.factor = ics.factor
