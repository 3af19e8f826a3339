{% macro alpha_names() %}
    {{ return([
        'active_return_12m', 'alpha_60m', 'alpha_60m_gross', 'return_volatility_60m', 'log_market_cap_cubed',
        'eps_growth_3y', 'sales_per_share_growth_3y', 'reinvestment_rate',
        'book_to_market', 'forward_earnings_yield', 'relative_forward_ep_5y', 'forward_fcf_to_price',
        'industry_relative_fcf_to_price', 'indicated_dividend_yield',
        'dividend_coverage', 'accruals', 'current_ratio', 'debt_to_assets', 'fcf_return_on_invested_capital',
        'return_on_equity',
        'earnings_surprise', 'long_term_growth', 'estimate_revision',
        'implied_volatility', 'put_call_ratio',
    ]) }}
{% endmacro %}


{# The balances that an alpha reads as last reported. #}
{% macro alpha_balances() %}
    {{ return([
        'common_equity', 'shares_outstanding', 'total_assets', 'current_assets', 'current_liabilities', 'total_debt',
    ]) }}
{% endmacro %}
