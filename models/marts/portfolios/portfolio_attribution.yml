version: 2

models:
  - name: portfolio_attribution
    config:
      contract: {enforced: true}
    description: One row per portfolio or index, trading day and source of return.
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
        description: >
          A factor, `specific`, `risk_free`, or `unmodelled` for holdings and days that the model does not cover.
      - name: factor_type
        data_type: varchar
        description: >
          `country`, `industry`, `style`, `specific`, `risk_free` or `unmodelled`.
      - name: contribution
        data_type: double
        description: The source's part of the day's return. A day's rows add up to the portfolio's return.
      - name: linked_contribution
        data_type: double
        description: >
          Its part of the compounded return from the portfolio's first day to this one (Carino linking). A day's
          rows add up to that return.
      - name: benchmark_id
        data_type: varchar
        description: "{{ doc(\"benchmark_id\") }}"
      - name: active_contribution
        data_type: double
        description: >
          `contribution` less the benchmark's. NULL with no benchmark.
      - name: linked_active_contribution
        data_type: double
        description: >
          Its part of the portfolio's compounded return less the benchmark's, over the days so far that had a
          benchmark.
