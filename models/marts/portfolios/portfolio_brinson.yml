version: 2

models:
  - name: portfolio_brinson
    description: >
      One row per portfolio, trading day with a benchmark, and industry: Brinson-Fachler attribution. A day's three
      effects add up, over its rows, to the portfolio's return less the benchmark's.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [portfolio_id, trade_date, industry], date_column: trade_date}
      - factormart.is_finite:
          arguments: {date_column: trade_date}
    columns:
      - name: portfolio_id
        description: "{{ doc(\"portfolio_id\") }}"
      - name: trade_date
        description: "{{ doc(\"trade_date\") }}"
      - name: industry
        description: The industry at the previous close, `(cash)`, or `(unmodelled)` for holdings with no exposures.
      - name: benchmark_id
        description: "{{ doc(\"benchmark_id\") }}"
      - name: weight
        description: The portfolio's weight in the industry at the previous close.
      - name: benchmark_weight
        description: The benchmark's weight in the industry at the previous close.
      - name: portfolio_return
        description: The day's return of the portfolio's holdings in the industry. NULL with no weight.
      - name: benchmark_return
        description: The day's return of the benchmark's holdings in the industry. NULL with no weight.
      - name: allocation
        description: The active weight, times the industry's return in the benchmark less the whole benchmark's.
      - name: selection
        description: The benchmark's weight, times `portfolio_return` less `benchmark_return`.
      - name: interaction
        description: The active weight, times `portfolio_return` less `benchmark_return`.
      - name: linked_allocation
        description: >
          Allocation so far (Carino linking). A day's three linked effects add up, over its rows, to the portfolio's
          compounded return less the benchmark's.
      - name: linked_selection
        description: Selection so far, linked in the same way.
      - name: linked_interaction
        description: Interaction so far, linked in the same way.
