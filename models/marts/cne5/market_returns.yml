version: 2

models:
  - name: market_returns
    config:
      contract: {enforced: true}
    description: >
      One row per trading day, with the returns that excess returns and BETA are measured against.
    data_tests:
      - factormart.has_key:
          name: market_returns_has_key
          arguments: {columns: [trade_date]}
      - factormart.is_finite:
          name: market_returns_is_finite
    columns:
      - name: trade_date
        data_type: date
        description: "{{ doc(\"trade_date\") }}"
      - name: market_return
        data_type: double
        description: Mean one-day return of the previous day's universe, weighted by that day's market cap. NULL on the first day.
      - name: risk_free_return
        data_type: double
        description: The yearly risk-free rate as a return for one trading day.
      - name: universe_size
        data_type: integer
        description: Stocks in the estimation universe on the day.
