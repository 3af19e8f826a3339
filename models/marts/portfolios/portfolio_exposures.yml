version: 2

models:
  - name: portfolio_exposures
    description: One row per portfolio or index, trading day and factor, at that day's close.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [portfolio_id, trade_date, factor], date_column: trade_date}
      - factormart.is_finite:
          arguments: {date_column: trade_date}
    columns:
      - name: portfolio_id
        description: "{{ doc(\"portfolio_id\") }}"
      - name: trade_date
        description: "{{ doc(\"trade_date\") }}"
      - name: factor
        description: "{{ doc(\"risk_factor\") }}"
      - name: factor_type
        description: "{{ doc(\"risk_factor_type\") }}"
      - name: exposure
        description: >
          The weighted sum of the holdings' exposures: a weight for the country and industries, standard
          deviations for styles.
      - name: benchmark_id
        description: "{{ doc(\"benchmark_id\") }}"
      - name: benchmark_exposure
        description: The benchmark's exposure. NULL with no benchmark.
      - name: active_exposure
        description: The portfolio's exposure less the benchmark's.
