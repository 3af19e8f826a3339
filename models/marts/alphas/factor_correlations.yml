version: 2

models:
  - name: factor_correlations
    config:
      contract: {enforced: true}
    description: >
      How alike the factors' values are. One row per month of factor_ic and pair of factors, in both orders.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [month_end, factor, other_factor]}
    columns:
      - name: month_end
        data_type: date
        description: The day of the factors' values.
      - name: factor
        data_type: varchar
        description: An alpha, a style, a signal or a factor of your own, as named in factor_catalog.
      - name: other_factor
        data_type: varchar
        description: Another of them.
      - name: rank_correlation
        data_type: double
        description: >
          Correlation of their ranks, over the universe stocks that have both. Each is ranked among all that have it.
