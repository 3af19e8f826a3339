-- A misspelt name or a negative weight would otherwise change a style in silence.
with weights as (
    select *, count(*) over (partition by style, lower(descriptor)) as times_listed
    from {{ ref('descriptor_weights') }}
),

judged as (
    select
        concat_ws(',', style, descriptor, weight) as line,
        case
            when not coalesce(list_contains({{ factormart.style_names() }}, style) and style != 'nonlinear_size', false)
                then 'the style is not one of the nine that take weights'
            when not coalesce(list_contains({{ factormart.descriptor_names() }}, lower(descriptor)), false)
                then 'the descriptor is not a column of descriptors'
            when not coalesce(weight >= 0 and isfinite(weight), false) then 'the weight must be 0 or more'
            when times_listed > 1 then 'it is listed twice'
        end as fault
    from weights
)

select * from judged
where {{ factormart.refuse_if('fault is not null', "'seeds/descriptor_weights.csv, row ' || line || ': ' || fault") }}
