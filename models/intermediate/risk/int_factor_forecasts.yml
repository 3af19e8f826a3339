version: 2

models:
  - name: int_factor_forecasts
    description: >
      One row per trading day and unordered pair of factors: their daily covariance before the regime multiplier.
