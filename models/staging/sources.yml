version: 2

sources:
  - name: standard
    description: The standard layout, typed and checked by the reader. A table that was not given is empty.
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

  - name: meta
    description: What the reader found, apart from the tables' rows.
    database: factormart_raw
    tables:
      - name: findings
        description: One row per finding about a file.
      - name: given_columns
        description: One row per layout, table and column that the input has.
      - name: inputs
        description: One row per file or database table that was read.
      - name: dataset
        description: One row, with the input's location and whether it is synthetic.
