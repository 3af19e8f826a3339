version: 2

models:
  - name: int_regressions
    description: >
      The daily regression's results: one row per day and stock. One of each day's rows also has the list of
      `factors`. On a day with too few stocks, the returns are NULL.
