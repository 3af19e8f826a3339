{{ config(meta={
    'date_column': 'valid_from', 'split_by': 'stock', 'row_cost': 0.25, 'compressed_numbers': [],
    'lookback': {
        'int_estimates': (var('estimate_stale_days') + 1) ~ ' days', 'int_reported_figures': {'to_last': ['true']},
    },
}) }}

-- The yearly and long-term forecasts in force, on each day on which one arrives, goes stale or rolls
-- over to another fiscal year. A row holds until the stock's next.
with estimates as (
    select
        security_id,
        period_end,
        year_label,
        known_from,
        fresh_until,
        eps_mean,
        net_income_mean,
        growth_mean,
        -- An estimate ends when it goes stale, or when the next one that has the same kind of figure arrives.
        {% for kind, figure in [('earnings', 'eps_mean'), ('outlook', 'growth_mean')] -%}
            {% set has_figure = 'coalesce(net_income_mean, ' ~ figure ~ ') is not null' -%}
            case when {{ has_figure }} then least(
                fresh_until + 1, lead(case when {{ has_figure }} then known_from end ignore nulls) over series
            ) end as {{ kind }}_until{{ ',' if not loop.last }}
        {% endfor %}
    from {{ ref('int_estimates') }}
    window series as (partition by security_id, year_label order by known_from)
),

reported as (
    select security_id, valid_from, last_year_end, last_year_net_income
    from {{ ref('int_reported_figures') }}
    qualify (last_year_end, last_year_net_income)
        is distinct from lag((last_year_end, last_year_net_income)) over (partition by security_id order by valid_from)
),

changes as (
    select security_id, known_from as valid_from from estimates
    union
    select security_id, fresh_until + 1 from estimates where greatest(earnings_until, outlook_until) > fresh_until
    union
    select security_id, period_end + 1 from estimates where period_end + 1 between known_from and earnings_until
    union
    select security_id, {{ factormart.year_start('period_end') }} from estimates
    where {{ factormart.year_start('period_end') }} between known_from and earnings_until
    union
    select security_id, valid_from from reported
),

days as (
    select
        changes.*,
        {{ factormart.month_number('changes.valid_from') }} as month_number,
        {{ factormart.year_label('changes.valid_from') }} as day_label,
        {{ factormart.year_label('reported.last_year_end') }} + 1 as first_unreported,
        reported.last_year_net_income
    from changes
    asof left join reported on changes.security_id = reported.security_id and changes.valid_from >= reported.valid_from
),

-- Filed under each month that it touches, an estimate is found without the sort behind an as-of join.
filed as (
    select
        *,
        unnest(range(
            {{ factormart.month_number('known_from') }},
            {{ factormart.month_number('greatest(earnings_until, outlook_until) - 1') }} + 1
        )) as month_number
    from estimates
),

in_force as (
    select
        days.*,
        filed.* exclude (security_id, month_number),
        case when days.valid_from < filed.earnings_until then filed.year_label - days.day_label end as earnings_ahead,
        days.valid_from < filed.outlook_until as is_outlook,
        coalesce(
            filed.growth_mean,
            (filed.net_income_mean - days.last_year_net_income) / nullif(abs(days.last_year_net_income), 0)
        ) as growth
    from days
    left join filed
        on days.security_id = filed.security_id and days.month_number = filed.month_number
        and days.valid_from >= filed.known_from
        and days.valid_from < greatest(filed.earnings_until, filed.outlook_until)
),

candidates as (
    select
        security_id,
        valid_from,
        first_unreported,
        {% for ahead in [0, 1, 2] -%}
            max(case when earnings_ahead = {{ ahead }} then period_end end) as end_{{ ahead }},
            max(case when earnings_ahead = {{ ahead }} then net_income_mean end) as income_{{ ahead }},
            max(case when earnings_ahead = {{ ahead }} then eps_mean end) as eps_{{ ahead }},
            max(case when is_outlook and year_label = day_label + {{ ahead }} then growth end) as growth_{{ ahead }},
        {% endfor -%}
        max(case when is_outlook and year_label = first_unreported then growth end) as unreported_growth,
        max(case when is_outlook and year_label is null then growth_mean end) as egrlf,
        -- The fiscal year that contains a day ends in that calendar year or the next.
        case
            when valid_from <= end_0 then 0
            when valid_from > end_0 or valid_from >= {{ factormart.year_start('end_1') }} then 1
        end as years_ahead
    from in_force
    group by security_id, valid_from, first_unreported
)

select
    security_id,
    valid_from,
    case years_ahead when 0 then end_0 when 1 then end_1 end as this_year_end,
    case years_ahead when 0 then income_0 when 1 then income_1 end as this_year_income,
    case years_ahead when 0 then income_1 when 1 then income_2 end as next_year_income,
    case years_ahead when 0 then eps_0 when 1 then eps_1 end as this_year_eps,
    case years_ahead when 0 then eps_1 when 1 then eps_2 end as next_year_eps,
    coalesce(first_unreported, {{ factormart.year_label('this_year_end') }}) as unreported_year_label,
    egrlf,
    case
        when first_unreported is not null then unreported_growth
        when this_year_end is not null then if(years_ahead = 0, growth_0, growth_1)
    end as egrsf
from candidates
