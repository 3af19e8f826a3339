version: 2

models:
  - name: factor_covariance
    config:
      contract: {enforced: true}
    description: >
      One row per trading day and ordered pair of factors: the forecast made at that day's close. Each day's
      matrix is symmetric and positive semi-definite.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [trade_date, factor_1, factor_2], date_column: trade_date}
      - factormart.is_finite:
          arguments: {date_column: trade_date}
    columns:
      - name: trade_date
        data_type: date
        description: "{{ doc(\"trade_date\") }}"
      - name: factor_1
        data_type: varchar
        description: "{{ doc(\"risk_factor\") }}"
      - name: factor_2
        data_type: varchar
        description: "{{ doc(\"risk_factor\") }}"
      - name: covariance
        data_type: double
        description: The yearly covariance of the two factors' returns (252 days).
