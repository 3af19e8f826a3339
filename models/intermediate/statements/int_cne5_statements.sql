{{ config(meta={
    'date_column': 'known_from', 'news_in': 'int_periods', 'lookback': {'int_periods': 'all'}, 'compressed_numbers': [],
}) }}

-- The latest value of each statement figure that a descriptor needs, with the end of its period.
select
    security_id,
    known_from,
    {{ factormart.latest_ttm('revenue') }},
    {{ factormart.latest_ttm('net_income') }},
    {{ factormart.latest_ttm(
        'operating_cash_flow' if var('cash_earnings') == 'operating_cash_flow' else 'depreciation', 'cash_flow'
    ) }},
    {{ factormart.latest_figure('common_equity') }},
    {{ factormart.of_latest_period('case when common_equity is not null then coalesce(preferred_equity, 0) end') }}
        as preferred_equity,
    {{ factormart.latest_figure('long_term_debt') }},
    {{ factormart.latest_figure('current_liabilities') }},
    {{ factormart.latest_figure('total_liabilities') }},
    {{ factormart.latest_figure('total_assets') }}
from {{ ref('int_periods') }}
{{ factormart.known_so_far() }}
