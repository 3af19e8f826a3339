version: 2

models:
  - name: int_standardized_returns
    description: >
      One row per trading day and subject of `bias_statistics`: the count, sum and sum of squares of returns over
      forecasts.
