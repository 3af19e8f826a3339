{{ config(meta={
    'date_column': 'valid_from',
    'lookback': {'int_cne5_statements': {'to_last': ['true']}, 'int_yearly_growth': {'to_last': ['true']}},
    'compressed_numbers': [],
}) }}

{% set figures = [
    'revenue', 'net_income', 'cash_flow', 'common_equity', 'long_term_debt', 'current_liabilities',
    'total_liabilities', 'total_assets',
] %}
{% set yearly_days = var('yearly_stale_days') %}

-- depends_on: {{ ref('int_statement_findings') }}
-- The statement figures behind the descriptors, on each day on which one arrives or goes stale.
-- A row holds until the stock's next.
with statements as (select * from {{ ref('int_cne5_statements') }}),

growth as (select * from {{ ref('int_yearly_growth') }}),

days as (
    {{ factormart.arrivals_and_expiries('statements', var('statement_stale_days'), figures) }}
    union
    {{ factormart.arrivals_and_expiries('growth', yearly_days, ['sgro', 'egro', 'last_year']) }}
)

select
    days.security_id,
    days.valid_from,
    {% for figure in figures -%}
        {{ factormart.unless_stale(figure, 'valid_from') }} as {{ figure }},
    {% endfor -%}
    {{ factormart.unless_stale('preferred_equity', 'valid_from', period_end='common_equity_period_end') }}
        as preferred_equity,
    {{ factormart.unless_stale('sgro', 'valid_from', yearly_days) }} as sgro,
    {{ factormart.unless_stale('egro', 'valid_from', yearly_days) }} as egro,
    {{ factormart.unless_stale('last_year_period_end', 'valid_from', yearly_days, 'last_year_period_end') }}
        as last_year_end,
    {{ factormart.unless_stale('last_year_net_income', 'valid_from', yearly_days, 'last_year_period_end') }}
        as last_year_net_income
from days
asof left join statements on days.security_id = statements.security_id and days.valid_from >= statements.known_from
asof left join growth on days.security_id = growth.security_id and days.valid_from >= growth.known_from
