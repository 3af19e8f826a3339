version: 2

models:
  - name: specific_risk
    config:
      contract: {enforced: true}
    description: >
      One row per stock with exposures and trading day: the forecast made at that day's close.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [security_id, trade_date], date_column: trade_date}
      - factormart.is_finite:
          arguments: {date_column: trade_date}
    columns:
      - name: security_id
        data_type: varchar
        description: "{{ doc(\"security_id\") }}"
      - name: trade_date
        data_type: date
        description: "{{ doc(\"trade_date\") }}"
      - name: specific_risk
        data_type: double
        description: The yearly volatility of the stock's specific return (252 days), as a fraction.
