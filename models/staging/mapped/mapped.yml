version: 2

sources:
  - name: mapped
    description: >
      The standard tables from factormart.yml and the built-in mappings, in standard units, with each layout's
      `precedence`.
    database: factormart_raw
    tables:
      - name: prices
      - name: shares
      - name: securities
      - name: industries
      - name: special_treatment
      - name: risk_free
      - name: financials
      - name: estimates
      - name: dividends
      - name: index_prices
      - name: index_weights
      - name: options
      - name: holdings
      - name: code_changes
      - name: signals

models:
  - name: stg_mapped__financials
    description: "`financials` from mapped layouts. One row per stock, period, announcement and layout."
  - name: stg_mapped__index_prices
    description: "`index_prices` from mapped layouts and their prices. One row per index, day and layout."
  - name: stg_mapped__prices
    description: "`prices` from mapped layouts. One row per stock, trading day and layout."
  - name: stg_mapped__securities
    description: "`securities` from mapped layouts and the names in their prices. One row per stock and layout."
  - name: stg_mapped__special_treatment
    description: "`special_treatment` from mapped layouts and the flags in their prices. One row per span."
