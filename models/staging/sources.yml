version: 2

sources:
  - name: standard
    description: The standard layout, typed and checked by the reader. A table that was not given is empty.
    database: factormart_raw
    tables:
      - name: prices
        description: Its freshness is that of the newest price in any layout, counted from the end of that day.
        config:
          loaded_at_query: |
            select cast(max(trade_date) + 1 as timestamp) from (
                select trade_date from factormart_raw.standard.prices
                union all select trade_date from factormart_raw.tushare.daily
                union all select trade_dt from factormart_raw.wind.AShareEODPrices
                union all select trade_date from factormart_raw.mapped.prices
            )
          freshness:
            warn_after: {count: 4, period: day}
            # Exchanges close for up to ten days, at the Spring Festival.
            error_after: {count: "{{ env_var('FACTORMART_STALE_DAYS', 11) | int | as_number }}", period: day}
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
      - name: digests
        description: One row per raw table and date, with a digest of its rows. No date stands for any.
      - name: dataset
        description: One row, with the input's location and whether it is synthetic.
