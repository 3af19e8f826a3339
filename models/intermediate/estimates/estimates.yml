version: 2

models:
  - name: int_estimates
    description: >
      One row per yearly or long-term estimate. It counts from known_from to fresh_until.

  - name: int_quarter_estimates
    description: >
      One row per quarterly estimate, in the same columns.

  - name: int_forecasts
    description: >
      One row per stock and day on which its forecasts change, with this and the next fiscal year's, EGRLF and
      EGRSF.
