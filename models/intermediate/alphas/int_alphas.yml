version: 2

models:
  - name: int_months
    description: One row per month of the calendar, with its last trading day and the benchmark's returns.
  - name: int_stock_months
    description: One row per stock and month, with the month's total return and the close per base share.
  - name: int_alpha_statements
    description: One row per stock and day on which a statement starts to count, with the figures the alphas read.
  - name: int_cash_dividends
    description: One row per cash dividend, per base share, with what the prices say of it.
  - name: int_indicated_dividends
    description: >
      One row per stock and day on which its indicated dividend may change, per base share (base_dividend) and per
      share of that day (dividend).
  - name: int_relative_fcf
    description: One row per stock and month with a free cash flow, as a z-score within its industry.
  - name: int_known_months
    description: One row per stock and month, with the statements and yearly forecasts in force.
  - name: int_month_dividends
    description: One row per stock and month, with the indicated dividend and those of the last four quarters.
  - name: int_month_consensus
    description: One row per stock and month, with forward EPS and the forecasts behind surprise and revision.
  - name: int_month_figures
    description: One row per stock and month, with every statement, dividend and forecast figure the alphas read.
  - name: int_option_quotes
    description: One row per stock, month, strike near the money and option type.
  - name: int_alpha_findings
    description: One row per option quote or benchmark problem, for data_issues.
  - name: int_alpha_coverage
    description: One row per month and alpha, with the share of the universe that has a value.
  - name: int_price_alphas
    description: One row per stock and month, with the alphas made from prices.
  - name: int_growth_alphas
    description: One row per stock and month, with the growth alphas.
  - name: int_value_alphas
    description: One row per stock and month, with the value alphas.
  - name: int_quality_alphas
    description: One row per stock and month, with the quality alphas.
  - name: int_analyst_alphas
    description: One row per stock and month, with the alphas made from forecasts.
  - name: int_option_alphas
    description: One row per stock and month that has option quotes, with the option alphas.
