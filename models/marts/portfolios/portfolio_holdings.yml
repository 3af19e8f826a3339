version: 2

models:
  - name: portfolio_holdings
    config:
      contract: {enforced: true}
    description: >
      One row per portfolio or index, trading day and holding: the latest list, drifted with returns to that day's
      close.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [portfolio_id, trade_date, security_id], date_column: trade_date}
      - factormart.is_finite:
          arguments: {date_column: trade_date}
    columns:
      - name: portfolio_id
        data_type: varchar
        description: "{{ doc(\"portfolio_id\") }}"
      - name: trade_date
        data_type: date
        description: "{{ doc(\"trade_date\") }}"
      - name: security_id
        data_type: varchar
        description: >
          The stock's code, or `CASH` for whatever is not in stocks (`$CASH` in a market with a stock called CASH).
          A future or an index appears as its members.
      - name: weight
        data_type: double
        description: >
          The share of capital, negative for a short position or borrowed cash. A day's weights add up to 1. NULL
          where the holding cannot be valued.
      - name: is_modelled
        data_type: boolean
        description: >
          False for a holding that has no exposures that day, and so is in no exposure or risk figure.
      - name: benchmark_id
        data_type: varchar
        description: "{{ doc(\"benchmark_id\") }}"
      - name: is_cash
        data_type: boolean
        description: True for the row of cash.
