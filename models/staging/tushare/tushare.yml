version: 2

sources:
  - name: tushare
    description: Tushare Pro's tables, in Tushare's units.
    database: factormart_raw
    tables:
      - name: daily
      - name: daily_basic
      - name: adj_factor
      - name: stock_basic
      - name: namechange
      - name: trade_cal
      - name: suspend_d
      - name: income
      - name: balancesheet
      - name: cashflow
      - name: dividend
      - name: index_daily
      - name: index_weight
      - name: index_member_all
      - name: shibor
      - name: report_rc

models:
  - name: stg_tushare__dividends
    description: "`dividends` from Tushare. One row per stock and ex-date."
  - name: stg_tushare__estimates
    description: "`estimates` from Tushare. One row per stock, day, horizon and period."
  - name: stg_tushare__financials
    description: "`financials` from Tushare. One row per stock, period and announcement."
  - name: stg_tushare__findings
    description: "One row per finding about Tushare tables."
  - name: stg_tushare__index_prices
    description: "`index_prices` from Tushare. One row per index and day."
  - name: stg_tushare__index_weights
    description: "`index_weights` from Tushare. One row per index, list date and member."
  - name: stg_tushare__industries
    description: "`industries` from Tushare. One row per stock and first day in an industry."
  - name: stg_tushare__prices
    description: "`prices` from Tushare. One row per stock and trading day."
  - name: stg_tushare__risk_free
    description: "`risk_free` from Tushare. One row per day from which a rate holds."
  - name: stg_tushare__securities
    description: "`securities` from Tushare. One row per stock."
  - name: stg_tushare__shares
    description: "`shares` from Tushare. One row per stock and day."
  - name: stg_tushare__special_treatment
    description: "`special_treatment` from Tushare. One row per stock and first day under a risk warning."
