version: 2

models:
  - name: alpha_factors
    config:
      contract: {enforced: true}
    description: >
      The monthly alpha factors, raw: not clipped, standardized or filled in. One row per stock and month, on
      the month's last trading day, from what was known that day.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [security_id, month_end], date_column: month_end}
      - factormart.is_finite:
          arguments: {date_column: month_end}
    columns:
      - name: security_id
        data_type: varchar
        description: The stock's code.
      - name: month_end
        data_type: date
        description: The month's last trading day. In the running month, the latest so far.
      - name: is_running_month
        data_type: boolean
        description: The month may have more trading days, and the next one will replace this row.
      - name: industry
        data_type: varchar
        description: The stock's industry on the day, or NULL if the input gives none.
      - name: in_universe
        data_type: boolean
        description: Whether the stock is in the estimation universe on the day.
      - name: active_return_12m
        data_type: double
        description: >
          Price return from 13 months ago to one month ago, less the benchmark's. Skips the latest month.
          Dividends are left out.
      - name: alpha_60m
        data_type: double
        description: >
          Intercept of 60 monthly price returns regressed on the benchmark's. Monthly, not yearly. The source
          formula regresses price ratios: that is alpha_60m_gross.
      - name: alpha_60m_gross
        data_type: double
        description: >
          Intercept of 60 monthly price ratios regressed on the benchmark's: alpha_60m + 1 - beta. The source
          formula as printed. 1 - beta swamps the alpha, so it mostly measures low beta.
      - name: return_volatility_60m
        data_type: double
        description: >
          sqrt(sum of squared deviations of 60 monthly price returns / 58). Monthly, not yearly. The source's
          divisor of 58, not 59, is kept: it only rescales.
      - name: log_market_cap_cubed
        data_type: double
        description: ln(market cap ^ 3). Three times the log of market cap, so it ranks stocks as size does.
      - name: eps_growth_3y
        data_type: double
        description: >
          TTM EPS / TTM EPS twelve quarters earlier - 1. Over the three years, not yearly. NULL unless the
          earlier EPS is positive.
      - name: sales_per_share_growth_3y
        data_type: double
        description: >
          (S / S twelve quarters earlier) ^ (1/3) - 1, where S = TTM revenue / mean shares of four quarters.
          Yearly. NULL unless both are positive.
      - name: reinvestment_rate
        data_type: double
        description: >
          (TTM EPS - dividends per share that went ex in those quarters) / (4 x mean common equity / mean
          shares), means over four quarters. The source sums four quarters' equity, which is kept: the value
          is a quarter of the usual rate.
      - name: book_to_market
        data_type: double
        description: >
          Common equity / shares outstanding / close. Uses the statement's share count, where BTOP uses the
          day's.
      - name: forward_earnings_yield
        data_type: double
        description: >
          Forward EPS / close. Forward EPS sums the consensus for this quarter and the next three, else blends
          two fiscal years.
      - name: relative_forward_ep_5y
        data_type: double
        description: >
          (Forward earnings yield - its mean over 60 months) / its standard deviation over them. Needs all 60
          months.
      - name: forward_fcf_to_price
        data_type: double
        description: >
          (Mean shares x forward EPS + TTM depreciation - TTM capital expenditure) / (mean shares x close).
      - name: industry_relative_fcf_to_price
        data_type: double
        description: >
          Free cash flow / (mean shares x close), as a z-score among the industry's universe stocks. Free cash
          flow is TTM operating cash flow less capital expenditure and dividends paid. Needs two stocks in the
          industry.
      - name: indicated_dividend_yield
        data_type: double
        description: >
          Latest dividend x payments per year / close. Without payments_per_year, the dividends of the last
          365 days / close. 0 with no ex-date in 400 days.
      - name: dividend_coverage
        data_type: double
        description: TTM operating EPS (else EPS) / indicated yearly dividend. NULL for a stock that pays none.
      - name: accruals
        data_type: double
        description: (TTM net income - TTM operating cash flow) / total assets four quarters before the latest.
      - name: current_ratio
        data_type: double
        description: >
          Current assets / current liabilities. The source prints total liabilities but means current ones.
      - name: debt_to_assets
        data_type: double
        description: Total debt / total assets. Borrowings only, where DTOA counts all liabilities.
      - name: fcf_return_on_invested_capital
        data_type: double
        description: >
          Free cash flow / (4 x mean invested capital of four quarters). Total debt + total equity stands in
          for invested capital. The source sums four quarters' capital, which is kept: the value is a quarter
          of the usual return.
      - name: return_on_equity
        data_type: double
        description: >
          TTM net income / mean total equity (else common equity) of four quarters. NULL unless the equity is
          positive.
      - name: earnings_surprise
        data_type: double
        description: >
          (The latest reported quarter's EPS - the last consensus before its announcement) / that consensus's
          standard deviation. The EPS is eps_actual, else the statement's.
      - name: long_term_growth
        data_type: double
        description: Analysts' mean long-term growth forecast. The raw value of EGRLF.
      - name: estimate_revision
        data_type: double
        description: >
          (Median EPS forecast - the same three months ago) / mean forecast, for the first fiscal year not yet
          reported. NULL unless the mean is positive.
      - name: implied_volatility
        data_type: double
        description: >
          Mean of the call's and the put's implied volatility, at the strike nearest the close and the first
          expiry. Yearly. Solved by Black-Scholes, with no dividends, where only a price is given.
      - name: put_call_ratio
        data_type: double
        description: >
          Put / call open interest, over the strike nearest the close and three on each side, at the first
          expiry.
