version: 2

sources:
  - name: standard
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

  - name: meta
    database: factormart_raw
    tables:
      - name: findings
      - name: given_columns
      - name: inputs
      - name: dataset
