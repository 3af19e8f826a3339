version: 2

models:
  - name: factor_correlations
    description: >
      How alike the factors' values are. One row per month of factor_ic and pair of factors, in both orders.
    columns:
      - name: month_end
        description: The day of the factors' values.
      - name: factor
        description: An alpha, a style, a signal or a factor of your own, as named in factor_catalog.
      - name: other_factor
        description: Another of them.
      - name: rank_correlation
        description: >
          Correlation of their ranks, over the universe stocks that have both. Each is ranked among all that have it.
