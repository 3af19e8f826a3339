{{ config(meta={'date_column': 'valid_from'}) }}

-- The statement figures behind the descriptors, on each day on which one arrives or goes stale.
-- A row holds until the stock's next.
with statements as (select * from {{ ref('int_cne5_statements') }}),

growth as (select * from {{ ref('int_yearly_growth') }}),

days as (
    {{ factormart.arrivals_and_expiries('statements', var('statement_stale_days'), [
        'net_income_period_end', 'cash_flow_period_end', 'common_equity_period_end', 'long_term_debt_period_end',
        'current_liabilities_period_end', 'total_liabilities_period_end', 'total_assets_period_end',
    ]) }}
    union
    {{ factormart.arrivals_and_expiries(
        'growth', var('yearly_stale_days'), ['sgro_period_end', 'egro_period_end', 'last_year_end']
    ) }}
)

select
    days.security_id,
    days.valid_from,
    {% for figure in [
        'net_income', 'cash_flow', 'common_equity', 'long_term_debt', 'current_liabilities', 'total_liabilities',
        'total_assets'
    ] -%}
        {{ factormart.unless_stale(figure, 'valid_from') }} as {{ figure }},
    {% endfor -%}
    {{ factormart.unless_stale('preferred_equity', 'valid_from', period_end='common_equity_period_end') }}
        as preferred_equity,
    {{ factormart.unless_stale('sgro', 'valid_from', var('yearly_stale_days')) }} as sgro,
    {{ factormart.unless_stale('egro', 'valid_from', var('yearly_stale_days')) }} as egro,
    {{ factormart.unless_stale('last_year_end', 'valid_from', var('yearly_stale_days'), 'last_year_end') }}
        as last_year_end,
    {{ factormart.unless_stale('last_year_net_income', 'valid_from', var('yearly_stale_days'), 'last_year_end') }}
        as last_year_net_income
from days
asof left join statements on days.security_id = statements.security_id and days.valid_from >= statements.known_from
asof left join growth on days.security_id = growth.security_id and days.valid_from >= growth.known_from
