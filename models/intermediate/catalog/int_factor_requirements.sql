{{ config(materialized='compared_by_date') }}

-- What each factor needs, and from when the input has it. A requirement is met by any of its inputs.
with definitions as (
    select
        factor,
        {% if var('cash_earnings') == 'income_plus_depreciation' -%}
            case
                when factor = 'CETOP'
                    then replace(inputs, 'financials.operating_cash_flow', 'financials.net_income; financials.depreciation')
                else inputs
            end as inputs
        {%- else -%}
            inputs
        {%- endif %}
    from {{ ref('factor_definitions') }}
),

own as (
    select factor, trim(unnest(string_split(inputs, ';'))) as requirement
    from definitions
),

requirements as (
    select * from own
    union
    select weights.style, own.requirement
    from {{ ref('descriptor_weights') }} as weights
    inner join own on upper(weights.descriptor) = own.factor
    where weights.weight > 0
),

given as (
    select * from {{ ref('int_given_inputs') }}
    union all
    select 'market_cap', given_from from {{ ref('int_given_inputs') }}
    where input in ('prices.market_cap', 'prices.total_shares', 'shares.total_shares')
)

select
    requirements.factor,
    replace(
        regexp_replace(
            requirements.requirement, '^market_cap$', 'prices.market_cap|prices.total_shares|shares.total_shares'
        ),
        '|', ' or '
    ) as requirement,
    min(given.given_from) as met_from
from requirements
left join given on list_contains(string_split(requirements.requirement, '|'), given.input)
where requirements.requirement != ''
group by all
