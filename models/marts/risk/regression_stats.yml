version: 2

models:
  - name: regression_stats
    description: One row per trading day with a factor regression.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [trade_date], date_column: trade_date}
    columns:
      - name: trade_date
        description: "{{ doc(\"trade_date\") }}"
      - name: r_squared
        description: The share of squared excess returns that the factors explain, weighted and uncentered.
      - name: adjusted_r_squared
        description: >
          `r_squared` corrected for the number of free factor returns.
      - name: stock_count
        description: Stocks in the regression.
