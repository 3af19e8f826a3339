with definitions as (select * from {{ ref('factor_definitions') }}),

weights as (
    select upper(descriptor) as factor, arg_max(style, weight) as style, max(weight) as weight
    from {{ ref('descriptor_weights') }}
    group by all
    union all
    select 'NLSIZE', 'nonlinear_size', 1
),

requirements as (
    select
        factor,
        string_agg(requirement, '; ' order by requirement) as inputs,
        string_agg(requirement, '; ' order by requirement) filter (met_from is null) as missing_inputs
    from {{ ref('int_factor_requirements') }}
    group by factor
)

select
    definitions.factor,
    definitions.kind,
    definitions.family,
    definitions.name_en,
    definitions.name_zh,
    definitions.aliases,
    definitions.formula,
    weights.style,
    weights.weight,
    requirements.inputs,
    requirements.missing_inputs,
    definitions.expected_direction,
    definitions.notes,
    definitions.table_name,
    definitions.column_name
from definitions
left join weights on definitions.factor = weights.factor
left join requirements on definitions.factor = requirements.factor

union all by name

select
    factor,
    'signal' as kind,
    'signals' as family,
    factor as name_en,
    nullif(signal, factor) as aliases,
    'signal_values' as table_name,
    'value' as column_name
from {{ ref('int_signal_names') }}
