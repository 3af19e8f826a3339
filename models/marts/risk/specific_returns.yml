version: 2

models:
  - name: specific_returns
    description: >
      One row per stock and trading day with a one-day return and exposures the day before, in the estimation
      universe or not.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [security_id, trade_date], date_column: trade_date}
    columns:
      - name: security_id
        description: "{{ doc(\"security_id\") }}"
      - name: trade_date
        description: "{{ doc(\"trade_date\") }}"
      - name: specific_return
        description: The excess return that the factors leave unexplained, as a fraction.
