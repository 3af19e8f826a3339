version: 2

models:
  - name: portfolio_brinson
    config:
      contract: {enforced: true}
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
        data_type: varchar
        description: "{{ doc(\"portfolio_id\") }}"
      - name: trade_date
        data_type: date
        description: "{{ doc(\"trade_date\") }}"
      - name: industry
        data_type: varchar
        description: The industry at the previous close, `(cash)`, or `(unmodelled)` for holdings with no exposures.
      - name: benchmark_id
        data_type: varchar
        description: "{{ doc(\"benchmark_id\") }}"
      - name: weight
        data_type: double
        description: The portfolio's weight in the industry at the previous close.
      - name: benchmark_weight
        data_type: double
        description: The benchmark's weight in the industry at the previous close.
      - name: portfolio_return
        data_type: double
        description: The day's return of the portfolio's holdings in the industry. NULL with no weight.
      - name: benchmark_return
        data_type: double
        description: The day's return of the benchmark's holdings in the industry. NULL with no weight.
      - name: allocation
        data_type: double
        description: The active weight, times the industry's return in the benchmark less the whole benchmark's.
      - name: selection
        data_type: double
        description: The benchmark's weight, times `portfolio_return` less `benchmark_return`.
      - name: interaction
        data_type: double
        description: The active weight, times `portfolio_return` less `benchmark_return`.
      - name: linked_allocation
        data_type: double
        description: >
          Allocation so far (Carino linking). A day's three linked effects add up, over its rows, to the portfolio's
          compounded return less the benchmark's.
      - name: linked_selection
        data_type: double
        description: Selection so far, linked in the same way.
      - name: linked_interaction
        data_type: double
        description: Interaction so far, linked in the same way.
