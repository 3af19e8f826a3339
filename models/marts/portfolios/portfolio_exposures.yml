version: 2

models:
  - name: portfolio_exposures
    config:
      contract: {enforced: true}
    description: One row per portfolio or index, trading day and factor, at that day's close.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [portfolio_id, trade_date, factor], date_column: trade_date}
      - factormart.is_finite:
          arguments: {date_column: trade_date}
    columns:
      - name: portfolio_id
        data_type: varchar
        description: "{{ doc(\"portfolio_id\") }}"
      - name: trade_date
        data_type: date
        description: "{{ doc(\"trade_date\") }}"
      - name: factor
        data_type: varchar
        description: "{{ doc(\"risk_factor\") }}"
      - name: factor_type
        data_type: varchar
        description: "{{ doc(\"risk_factor_type\") }}"
      - name: exposure
        data_type: double
        description: >
          The weighted sum of the holdings' exposures: a weight for the country and industries, standard
          deviations for styles.
      - name: benchmark_id
        data_type: varchar
        description: "{{ doc(\"benchmark_id\") }}"
      - name: benchmark_exposure
        data_type: double
        description: The benchmark's exposure. NULL with no benchmark.
      - name: active_exposure
        data_type: double
        description: The portfolio's exposure less the benchmark's.
