version: 2

models:
  - name: regression_stats
    config:
      contract: {enforced: true}
    description: One row per trading day with a factor regression.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [trade_date], date_column: trade_date}
    columns:
      - name: trade_date
        data_type: date
        description: "{{ doc(\"trade_date\") }}"
      - name: r_squared
        data_type: double
        description: The share of squared excess returns that the factors explain, weighted and uncentered.
      - name: adjusted_r_squared
        data_type: double
        description: >
          `r_squared` corrected for the number of free factor returns.
      - name: stock_count
        data_type: integer
        description: Stocks in the regression.
