version: 2

models:
  - name: portfolio_attribution
    description: One row per portfolio or index, trading day and source of return.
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
        description: >
          A factor, `specific`, `risk_free`, or `unmodelled` for holdings and days that the model does not cover.
      - name: factor_type
        description: >
          `country`, `industry`, `style`, `specific`, `risk_free` or `unmodelled`.
      - name: contribution
        description: The source's part of the day's return. A day's rows add up to the portfolio's return.
      - name: linked_contribution
        description: >
          Its part of the compounded return from the portfolio's first day to this one (Carino linking). A day's
          rows add up to that return.
      - name: benchmark_id
        description: "{{ doc(\"benchmark_id\") }}"
      - name: active_contribution
        description: >
          `contribution` less the benchmark's. NULL with no benchmark.
      - name: linked_active_contribution
        description: >
          Its part of the portfolio's compounded return less the benchmark's, over the days so far that had a
          benchmark.
