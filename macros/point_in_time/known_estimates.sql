{#
    Each estimate that meets the condition `horizons`, with the day from which it counts and its per-share figures per
    base share. The descriptors need no quarterly ones, which are half of all, so those have a table of their own.
#}
{% macro known_estimates(horizons) -%}
    {%- set apart = factormart.times_apart -%}
    with given as not materialized (select * from {{ ref('stg_estimates') }} where {{ horizons }}),

    estimates as not materialized (
        {{ factormart.under_current_codes('given', 'estimated_on', key=['horizon', 'period_end']) }}
    ),

    days as (
        select distinct security_id, estimated_on from estimates
        where horizon = 'year'
    ),

    traded as (
        select days.*, panel.total_shares
        from days
        inner join ({{ factormart.last_trading_days() }}) as calendar on days.estimated_on = calendar.day
        inner join {{ ref('int_stock_days') }} as panel
            on days.security_id = panel.security_id and calendar.trade_date = panel.trade_date
        where panel.total_shares is not null
    ),

    -- The panel starts with the stock's first price.
    share_counts as (
        select * from traded
        union all
        select earlier.*, shares.total_shares
        from (select * from days anti join traded using (security_id, estimated_on)) as earlier
        asof inner join {{ ref('stg_shares') }} as shares
            on earlier.security_id = shares.security_id and earlier.estimated_on >= shares.effective_on
    ),

    -- The mean, the median and net income over shares witness one another. Analysts' spread explains no more than itself.
    compared as (
        select
            estimates.*,
            case when estimates.horizon = 'year' then share_counts.total_shares end as shares,
            estimates.net_income_mean / shares as income_per_share,
            {% for name, one, other in [
                ('mean_median', 'eps_mean', 'eps_median'),
                ('mean_income', 'eps_mean', 'income_per_share'),
                ('median_income', 'eps_median', 'income_per_share'),
            ] -%}
                case when abs({{ one }} - {{ other }}) > 0.02 + coalesce(abs(eps_stdev), 0.03)
                    then {{ apart(one, other) }} >= 5
                    when {{ one }} + {{ other }} is not null then false
                end as {{ name }}_clash,
            {% endfor -%}
            case
                when mean_median_clash and mean_income_clash then 'eps_mean'
                when mean_median_clash and median_income_clash then 'eps_median'
                when mean_income_clash and median_income_clash then 'net_income_mean'
                when mean_median_clash and mean_income_clash is null then 'eps_mean and eps_median'
                when mean_income_clash and mean_median_clash is null then 'eps_mean and net_income_mean'
            end as contradicted
        from estimates
        left join share_counts
            on estimates.security_id = share_counts.security_id and estimates.estimated_on = share_counts.estimated_on
    ),

    repaired as (
        select * replace (
            {% for figure in ['eps_mean', 'eps_median', 'net_income_mean'] -%}
                if({{ var('input_repairs') }} and contains(contradicted, '{{ figure }}'), null, {{ figure }})
                    as {{ figure }}{{ ',' if not loop.last }}
            {% endfor %}
        )
        from compared
    ),

    rebased as (
        select repaired.*, coalesce(splits.split_factor, 1) as split_factor
        from repaired
        left join ({{ factormart.split_spans() }}) as splits
            on repaired.security_id = splits.security_id and {{ factormart.in_span('repaired.estimated_on', 'splits') }}
    )

    select
        security_id,
        horizon,
        period_end,
        cast({{ factormart.year_label('period_end') }} as integer) as year_label,
        estimated_on,
        estimated_on + 1 as known_from,
        estimated_on + {{ var('estimate_stale_days') }} as fresh_until,
        coalesce(eps_mean, net_income_mean / shares) * split_factor as eps_mean,
        eps_median * split_factor as eps_median,
        eps_stdev * split_factor as eps_stdev,
        eps_actual * split_factor as eps_actual,
        case when horizon = 'year' then coalesce(rebased.net_income_mean, rebased.eps_mean * shares) end as net_income_mean,
        growth_mean,
        contradicted
    from rebased
{%- endmacro %}


{% macro contradicted_estimates(estimates) -%}
    select {{ factormart.repair_finding(
        'estimates', 'estimate_contradicted',
        'In the estimate of {} for {}, the mean, the median and net income per share are over five times apart, in {}.',
        'that counts as missing.', 'security_id', 'period_end', 'contradicted', stock='security_id', day='estimated_on'
    ) }}
    from {{ estimates }}
    where contradicted is not null
{%- endmacro %}
