{{ config(
    materialized='compared_by_date',
    meta={'events': {'valid_from': ['security_id', 'industry'], 'valid_to': ['security_id']}}
) }}

with industries as (
    {{ factormart.under_current_codes(ref('stg_industries'), 'valid_from') }}
    -- A new listing's industry may be dated from long before, when its code was another company's.
    union
    select given.* from {{ ref('stg_industries') }} as given
    semi join {{ ref('int_codes') }} as codes on given.security_id = codes.given_id and codes.reason = 'code_reused'
),

-- Where spans overlap, the one that starts later wins.
spans as (
    select
        security_id,
        industry,
        valid_from,
        least(
            valid_to,
            lead(valid_from) over (partition by security_id order by valid_from nulls first, industry),
            {{ factormart.end_of_time() }}
        ) as valid_to
    from industries
    where industry is not null
)

select
    spans.security_id,
    greatest(spans.valid_from, securities.first_priced_on) as valid_from,
    spans.valid_to,
    spans.industry
from spans
inner join {{ ref('int_securities') }} as securities on spans.security_id = securities.security_id
where spans.valid_to > greatest(spans.valid_from, securities.first_priced_on)
