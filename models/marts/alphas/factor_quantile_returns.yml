version: 2

models:
  - name: factor_quantile_returns
    config:
      contract: {enforced: true}
    description: >
      The next month's return of the universe's stocks, in fifths by each factor. One row per month, factor
      and quantile that has a stock. This table looks forward, so build no factor on it.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [month_end, factor, quantile]}
    columns:
      - name: month_end
        data_type: date
        description: The day of the factor's values. The returns come after it.
      - name: factor
        data_type: varchar
        description: An alpha, a style, a signal or a factor of your own, as named in factor_catalog.
      - name: quantile
        data_type: integer
        description: From 1 (the lowest values) to 5. Ties share a quantile, which can leave another empty.
      - name: stock_count
        data_type: integer
        description: Stocks in the quantile.
      - name: mean_return
        data_type: double
        description: Their equal-weighted total return over the next month, before costs.
      - name: turnover
        data_type: double
        description: The share of them that were not in this quantile a month before.
