{{ config(meta={
    'date_column': 'known_from', 'split_by': 'stock', 'row_cost': 0.125, 'news_in': 'int_periods',
    'lookback': {'int_periods': 'all'},
}) }}

-- The latest value of each statement figure that an alpha needs, with the end of its period.
{% set averaged = ['shares_outstanding', 'common_equity', 'equity', 'capital'] %}

with versions as (
    select
        *,
        coalesce(total_equity, common_equity) as equity,
        coalesce(invested_capital, total_debt + total_equity) as capital,
        lead(known_from, 1, {{ factormart.end_of_time() }})
            over (partition by security_id, period_index order by known_from) as known_until
    from {{ ref('int_periods') }}
),

-- int_periods repeats a period whenever an earlier one is restated, so these stay current.
periods as (
    select
        periods.*,
        {% for balance in averaged -%}
            {{ factormart.avg4(balance, ['periods', 'back_1', 'back_2', 'back_3']) }} as {{ balance }}_avg4,
        {% endfor -%}
        back_4.total_assets as year_ago_assets,
        coalesce(back_4.period_end + 1, cast(periods.period_end + 1 - interval 1 year as date)) as ttm_start,
        coalesce(
            {{ factormart.quarter_alone('eps') }},
            {{ factormart.quarter_alone('net_income') }} / periods.shares_outstanding
        ) as quarter_eps
    from versions as periods
    {% for quarters in [1, 2, 3, 4] -%}
        left join versions as back_{{ quarters }}
            on {{ factormart.version_known('back_' ~ quarters, 'periods', quarters) }}
    {% endfor %}
),

latest as (
    select
        security_id,
        known_from,
        period_end as last_quarter_end,
        first_announced_on as last_quarter_announced_on,
        quarter_eps as last_quarter_eps,
        {% for flow in factormart.statement_flows() -%}
            {{ factormart.latest_ttm(flow, with_period_index=flow in ['eps', 'revenue']) }},
        {% endfor -%}
        {% for balance in factormart.alpha_balances() -%}
            {{ factormart.latest_figure(balance) }},
        {% endfor -%}
        {% for balance in averaged -%}
            {{ factormart.latest_figure(balance ~ '_avg4') }},
        {% endfor -%}
        -- 0, which no ratio divides by, keeps an older period's figure from standing in.
        {{ factormart.of_latest_period('case when total_assets is not null then coalesce(year_ago_assets, 0) end') }}
            as year_ago_assets,
        {{ factormart.latest_period_end('shares_outstanding is not null', 'period_index') }} as shares_period_index
    from periods
    {{ factormart.known_so_far() }}
)

select
    latest.* exclude (eps_period_index, revenue_period_index, shares_period_index),
    eps_now.ttm_start as eps_ttm_start,
    eps_before.eps_ttm as eps_3y_ago,
    sales_before.revenue_ttm as revenue_3y_ago,
    shares_before.shares_outstanding_avg4 as shares_avg4_3y_ago
from latest
{% for name, period_index in [
    ('eps_now', 'eps_period_index'),
    ('eps_before', 'eps_period_index - 12'),
    ('sales_before', 'revenue_period_index - 12'),
    ('shares_before', 'shares_period_index - 12'),
] -%}
    left join periods as {{ name }}
        on latest.security_id = {{ name }}.security_id and latest.{{ period_index }} = {{ name }}.period_index
        and latest.known_from >= {{ name }}.known_from and latest.known_from < {{ name }}.known_until
{% endfor %}
