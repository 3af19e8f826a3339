{{ config(materialized='ephemeral') }}

-- What only the raw tables show: the reader's findings, the vendors', and what staging left out.
select * from {{ source('meta', 'findings') }}
union all
select * from {{ ref('stg_price_findings') }}
{% for layout in ['wind', 'tushare'] if factormart.is_given(layout) -%}
    union all
    select * from {{ ref('stg_' ~ layout ~ '__findings') }}
{% endfor -%}
union all
select {{ factormart.finding(
    '(table_name)', 'history_cut_off', '{} has exactly {:,} rows, the most that {}.',
    'They were used. Check that none are missing.', 'path', 'row_count',
    "case when row_count > 10000 then 'a spreadsheet holds' else 'one request may return' end"
) }}
from {{ source('meta', 'inputs') }}
where row_count in (65535, 1048575) or layout = 'tushare' and row_count in (2000, 3000, 4000, 4500, 5000, 6000, 8000)
{% for table, stock, day, names, fault in [
    ('shares', 'security_id', 'effective_on', 'total_shares, float_shares', 'value <= 0'),
    ('dividends', 'security_id', 'ex_date', 'cash_per_share', 'value < 0'),
    ('dividends', 'security_id', 'ex_date', 'split_ratio', 'value <= 0'),
    ('index_prices', 'index_id', 'trade_date', 'close', 'value <= 0'),
] if factormart.layouts_giving(table) -%}
    union all
    select {{ factormart.finding(
        table, 'invalid_value', '{} on {} has {} {}.', 'The value counts as missing.',
        stock, day, 'name', 'value', stock=stock if stock == 'security_id' else 'null', day=day
    ) }}
    from (select * from ({{ factormart.all_sources(table) }}) where least({{ names }}) <= 0)
    unpivot (value for name in ({{ names }}))
    where {{ fault }}
{% endfor -%}
{% for table, key, numbers, others in [
    ('prices', 'security_id, trade_date', ['close', 'volume', 'total_shares', 'market_cap'], []),
    ('shares', 'security_id, effective_on', ['total_shares', 'float_shares'], []),
    ('securities', 'security_id', [], ['listed_on', 'delisted_on']),
    ('special_treatment', 'security_id, valid_from', [], ['valid_to']),
    (
        'financials', 'security_id, period_end, announced_on',
        ['net_income_ytd', 'revenue_ytd', 'operating_cash_flow_ytd', 'total_assets', 'common_equity'], []
    ),
    ('dividends', 'security_id, ex_date', ['cash_per_share', 'split_ratio'], []),
    ('index_prices', 'index_id, trade_date', ['close'], []),
    ('index_weights', 'security_id, index_id, trade_date', ['round(weight, 3)'], []),
] if factormart.is_mixed(table) -%}
    union all
    {{ factormart.disagreements(table, key, numbers, others) }}
{% endfor -%}
{% for table, series, date_column in [
    ('industries', 'security_id', 'valid_from'),
    ('risk_free', 'true', 'effective_on'),
] if factormart.is_mixed(table) -%}
    union all
    {{ factormart.takeovers(table, date_column, '(' ~ factormart.all_sources(table) ~ ') qualify '
    ~ factormart.is_taken_over(series, date_column)) }}
{% endfor -%}
{% if factormart.is_mixed('estimates') -%}
    union all
    {{ factormart.takeovers('estimates', 'estimated_on', ref('stg_all_estimates') ~ ' where is_taken_over') }}
{% endif %}
