version: 2

models:
  - name: portfolio_risk
    config:
      contract: {enforced: true}
    description: >
      One row per portfolio or index and trading day with a forecast. Risks are yearly volatilities, as fractions
      of capital, and leave out unmodelled holdings. `portfolio_risk_contributions` splits them by factor.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [portfolio_id, trade_date], date_column: trade_date}
      - factormart.is_finite:
          arguments: {date_column: trade_date}
    columns:
      - name: portfolio_id
        data_type: varchar
        description: "{{ doc(\"portfolio_id\") }}"
      - name: trade_date
        data_type: date
        description: "{{ doc(\"trade_date\") }}"
      - name: total_risk
        data_type: double
        description: >
          The forecast volatility. Its square is the sum of the squares of factor and specific risk. NULL if the
          model knows none of the holdings.
      - name: factor_risk
        data_type: double
        description: The volatility that comes from factor exposures.
      - name: specific_risk
        data_type: double
        description: The volatility that comes from single stocks.
      - name: predicted_beta
        data_type: double
        description: The forecast beta to the market, which is the cap-weighted estimation universe.
      - name: benchmark_id
        data_type: varchar
        description: "{{ doc(\"benchmark_id\") }}"
      - name: tracking_error
        data_type: double
        description: The forecast volatility of the return less the benchmark's. NULL with no benchmark.
      - name: active_factor_risk
        data_type: double
        description: The tracking error that comes from active exposures.
      - name: active_specific_risk
        data_type: double
        description: The tracking error that comes from single stocks.
      - name: benchmark_beta
        data_type: double
        description: The forecast beta to the benchmark.
      - name: cash_weight
        data_type: double
        description: The share of capital in cash.
      - name: unmodelled_weight
        data_type: double
        description: The net weight of holdings that have no exposures. `portfolio_holdings` names them.
      - name: unmodelled_count
        data_type: integer
        description: How many such holdings have a weight.
      - name: benchmark_unmodelled_weight
        data_type: double
        description: The benchmark's `unmodelled_weight`.
