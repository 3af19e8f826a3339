version: 2

# The standard tables, from every source. docs/inputs.md describes their columns.
models:
  - name: stg_prices
    description: One row per stock and trading day with a positive close.
  - name: stg_faulty_prices
    description: The price rows that stg_prices sets aside or changes, as given.
  - name: stg_shares
    description: One row per stock and day on which its share counts change.
  - name: stg_securities
    description: One row per stock.
  - name: stg_industries
    description: One row per stock and first day in an industry.
  - name: stg_special_treatment
    description: One row per stock and first day under a risk warning.
  - name: stg_risk_free
    description: One row per day from which a rate holds.
  - name: stg_financials
    description: One row per stock, period and announcement.
  - name: stg_all_estimates
    description: One row per source, stock, day, horizon and period.
  - name: stg_estimates
    description: One row per stock, day, horizon and period.
  - name: stg_dividends
    description: One row per stock and ex-date.
  - name: stg_index_prices
    description: One row per index and day.
  - name: stg_index_weights
    description: One row per index, list date and member.
  - name: stg_options
    description: One row per contract and day.
  - name: stg_holdings
    description: One row per portfolio, list date and stock.
  - name: stg_code_changes
    description: One row per retired code and the day from which `security_id` replaces it.
  - name: stg_signals
    description: One row per stock, day and signal with a value. `signal` is the column's header, as the user wrote it.
  - name: stg_dataset
    description: One row. `has_split_ratios` is true when a source gives split ratios, which prices otherwise imply.
  - name: stg_price_findings
    description: One row per finding about the raw price rows.
  - name: stg_findings
    description: One row per finding that only the raw tables show.
