{{ config(materialized='ephemeral') }}

-- Trial portfolios are formed at each close from a seeded sample of about 300 universe stocks, and held for a day.
with days as (
    select calendar.trade_date, calendar.next_date, market.universe_size, following.risk_free_return
    from ({{ factormart.trading_days() }}) as calendar
    inner join {{ ref('market_returns') }} as market on calendar.trade_date = market.trade_date
    inner join {{ ref('int_calendar') }} as following on calendar.next_date = following.trade_date
    where {{ factormart.in_batch('calendar.next_date') }}
),

-- A stock's seed comes from its code alone, so no later listing changes an earlier draw.
sampled as materialized (
    select seeds.*, days.*
    from (select security_id, md5_number_lower(security_id) as seed from {{ ref('int_securities') }}) as seeds
    inner join days on seeds.seed / pow(2, 64) < 300 / greatest(days.universe_size, 1)
),

exposures as (
    {{ factormart.rows_for(ref('exposures'), 'sampled', lookback=1) }}
),

risks as (
    {{ factormart.rows_for(ref('specific_risk'), 'sampled', lookback=1) }}
),

returns as (
    {{ factormart.rows_for(ref('int_descriptors'), 'sampled') }}
),

stocks as (
    select
        exposures.*,
        sampled.seed,
        risks.specific_risk * risks.specific_risk / 252 as specific_variance,
        returns.one_day_return - sampled.risk_free_return as next_return
    from exposures
    inner join sampled on exposures.security_id = sampled.security_id and exposures.trade_date = sampled.trade_date
    inner join risks on sampled.security_id = risks.security_id and sampled.trade_date = risks.trade_date
    inner join returns on sampled.security_id = returns.security_id and sampled.next_date = returns.trade_date
    where exposures.in_universe and returns.one_day_return is not null
),

triangles as (
    select * from {{ ref('int_factor_forecasts') }}
    where {{ factormart.in_batch(lookback=1) }}
),

{% set fixed = ['country'] + factormart.style_names() %}
factors as (
    select
        factor,
        cast(row_number() over (order by list_position({{ fixed }}, factor), factor) - 1 as integer) as number
    from (
        select unnest({{ fixed }}) as factor
        union
        select factor_1 from triangles
    ) as names
),

matrices as (
    select
        triangles.trade_date,
        list({'factor_1': firsts.number, 'factor_2': seconds.number, 'covariance': triangles.covariance}) as pairs
    from triangles
    inner join factors as firsts on triangles.factor_1 = firsts.factor
    inner join factors as seconds on triangles.factor_2 = seconds.factor
    group by triangles.trade_date
),

cross_sections as (
    select
        stocks.trade_date,
        list({
            'seed': stocks.seed,
            'next_return': stocks.next_return,
            'specific_variance': stocks.specific_variance,
            'industry': factors.number,
            {{ factormart.style_fields('stocks') }}
        }) as stocks
    from stocks
    inner join factors on factors.factor = {{ factormart.industry_factor('stocks.industry') }}
    group by stocks.trade_date
    having count(*) >= 2
)

-- python_udfs/trial_portfolios.py
select
    days.next_date as trade_date,
    unnest(trial_returns(cross_sections.stocks, matrices.pairs, regimes.factor_multiplier), recursive := true)
from cross_sections
inner join matrices on cross_sections.trade_date = matrices.trade_date
inner join days on cross_sections.trade_date = days.trade_date
inner join {{ ref('int_risk_days') }} as regimes on cross_sections.trade_date = regimes.trade_date
