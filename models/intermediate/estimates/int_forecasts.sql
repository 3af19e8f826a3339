{{ config(meta={'date_column': 'valid_from', 'batch_by': 'stock', 'batch_scale': 4}) }}

-- The yearly and long-term forecasts in force, on each day on which one arrives, goes stale or rolls
-- over to another fiscal year. A row holds until the stock's next.
with estimates as (
    select * from {{ ref('int_estimates') }}
    where horizon != 'quarter' and fresh_until >= {{ factormart.batch_start() }} - 1
        and {{ factormart.in_stock_batch() }}
),

earnings as (select * from estimates where horizon = 'year' and coalesce(net_income_mean, eps_mean) is not null),

outlooks as (select * from estimates where horizon = 'year' and coalesce(net_income_mean, growth_mean) is not null),

long_term as (select * from estimates where horizon = 'long_term' and growth_mean is not null),

reported as (
    select security_id, valid_from, last_year_end, last_year_net_income
    from {{ ref('int_reported_figures') }}
    where {{ factormart.in_stock_batch() }}
),

changes as (
    select security_id, known_from as valid_from from estimates
    union
    select security_id, fresh_until + 1 from estimates
    qualify lead(known_from, 1, {{ factormart.end_of_time() }}) over (
        partition by security_id, year_label, net_income_mean is null, eps_mean is null, growth_mean is null
        order by known_from
    ) > fresh_until + 1
    union
    select security_id, period_end + 1 from estimates where period_end between estimated_on and fresh_until
    union
    select security_id, {{ factormart.year_start('period_end') }} from estimates
    where {{ factormart.year_start('period_end') }} between known_from and fresh_until
    union
    select security_id, valid_from from reported
    qualify (last_year_end, last_year_net_income)
        is distinct from lag((last_year_end, last_year_net_income)) over (partition by security_id order by valid_from)
),

days as (
    select changes.*, reported.last_year_end, reported.last_year_net_income
    from changes
    asof left join reported on changes.security_id = reported.security_id and changes.valid_from >= reported.valid_from
    where {{ factormart.in_batch('changes.valid_from') }}
),

-- The fiscal year that contains a day ends in that calendar year or the next.
candidates as (
    select
        days.*,
        {% for year in ['year_0', 'year_1', 'year_2'] -%}
            {% for column in ['period_end', 'net_income_mean', 'eps_mean'] -%}
                {{ factormart.if_fresh(year, column, 'days.valid_from') }} as {{ year }}_{{ column }},
            {% endfor -%}
        {% endfor -%}
        case
            when days.valid_from <= year_0_period_end then 0
            when days.valid_from > year_0_period_end then 1
            when days.valid_from >= {{ factormart.year_start('year_1_period_end') }} then 1
        end as years_ahead
    from days
    {% for ahead in [0, 1, 2] -%}
        {{ factormart.join_estimate(
            'earnings', 'year_' ~ ahead, 'days.security_id', 'days.valid_from',
            factormart.year_label('days.valid_from') ~ ' + ' ~ ahead
        ) }}
    {% endfor %}
),

years as (
    select
        security_id,
        valid_from,
        last_year_net_income,
        case years_ahead when 0 then year_0_period_end when 1 then year_1_period_end end as this_year_end,
        case years_ahead when 0 then year_0_net_income_mean when 1 then year_1_net_income_mean end as this_year_income,
        case years_ahead when 0 then year_1_net_income_mean when 1 then year_2_net_income_mean end as next_year_income,
        case years_ahead when 0 then year_0_eps_mean when 1 then year_1_eps_mean end as this_year_eps,
        case years_ahead when 0 then year_1_eps_mean when 1 then year_2_eps_mean end as next_year_eps,
        coalesce({{ factormart.year_label('last_year_end') }} + 1, {{ factormart.year_label('this_year_end') }})
            as unreported_year_label
    from candidates
)

select
    years.* exclude (last_year_net_income),
    {{ factormart.if_fresh('long_term', 'growth_mean', 'years.valid_from') }} as egrlf,
    case when years.valid_from <= unreported.fresh_until then coalesce(
        unreported.growth_mean,
        (unreported.net_income_mean - years.last_year_net_income) / nullif(abs(years.last_year_net_income), 0)
    ) end as egrsf
from years
{{ factormart.join_estimate('long_term', 'long_term', 'years.security_id', 'years.valid_from') }}
{{ factormart.join_estimate(
    'outlooks', 'unreported', 'years.security_id', 'years.valid_from', 'years.unreported_year_label'
) }}
