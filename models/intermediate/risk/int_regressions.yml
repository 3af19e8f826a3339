version: 2

models:
  - name: int_regressions
    description: >
      The daily regression's results: one row per day and stock (`security_id` is set), and one per day and factor
      (`factor` is set). On a day with too few stocks, the returns are NULL.
