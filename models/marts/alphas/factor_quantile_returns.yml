version: 2

models:
  - name: factor_quantile_returns
    description: >
      The next month's return of the universe's stocks, in fifths by each factor. One row per month, factor
      and quantile that has a stock. This table looks forward, so build no factor on it.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [month_end, factor, quantile]}
    columns:
      - name: month_end
        description: The day of the factor's values. The returns come after it.
      - name: factor
        description: An alpha, a style, a signal or a factor of your own, as named in factor_catalog.
      - name: quantile
        description: From 1 (the lowest values) to 5. Ties share a quantile, which can leave another empty.
      - name: stock_count
        description: Stocks in the quantile.
      - name: mean_return
        description: Their equal-weighted total return over the next month, before costs.
      - name: turnover
        description: The share of them that were not in this quantile a month before.
