version: 2

models:
  - name: specific_returns
    config:
      contract: {enforced: true}
    description: >
      One row per stock and trading day with a one-day return and exposures the day before, in the estimation
      universe or not.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [security_id, trade_date], date_column: trade_date}
    columns:
      - name: security_id
        data_type: varchar
        description: "{{ doc(\"security_id\") }}"
      - name: trade_date
        data_type: date
        description: "{{ doc(\"trade_date\") }}"
      - name: specific_return
        data_type: double
        description: The excess return that the factors leave unexplained, as a fraction.
