{{ config(materialized='compared_by_date') }}

-- Each signal's name in the catalogue: letters, digits and underscores, and none that is in use.
with taken as (
    select lower(factor) as name from {{ ref('factor_definitions') }}
    union
    select unnest([
        'security_id', 'trade_date', 'month_end', 'industry', 'in_universe', 'is_trading', 'market_cap', 'weight_cap',
        'country', 'extended', 'all', 'none'
    ])
),

plain as (
    select signal, regexp_replace(signal, '[^\p{L}\p{N}_]+', '_', 'g') as name
    from (select distinct signal from {{ ref('stg_signals') }}) as given
),

named as (
    select
        signal,
        if(
            lower(name) in (select taken.name from taken) or regexp_matches(name, '(?i)^(\p{N}|$)|_is_filled$'),
            'signal_' || regexp_replace(name, '(?i)_is_filled$', '_filled'),
            name
        ) as factor
    from plain
)

select signal, factor
from named
window same_name as (partition by lower(factor))
qualify not {{ factormart.refuse_if(
    'count(*) over same_name > 1',
    "'The signals \"' || min(signal) over same_name || '\" and \"' || max(signal) over same_name
    || '\" would both be named ' || lower(factor) || '. Rename one of the columns.'"
) }}
