version: 2

models:
  - name: factor_covariance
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
        description: "{{ doc(\"trade_date\") }}"
      - name: factor_1
        description: "{{ doc(\"risk_factor\") }}"
      - name: factor_2
        description: "{{ doc(\"risk_factor\") }}"
      - name: covariance
        description: The yearly covariance of the two factors' returns (252 days).
