version: 2

models:
  - name: int_signal_names
    description: One row per column of the input's signals, with its name in the catalogue.
  - name: int_factor_evaluation
    description: One row per month, factor and horizon, and one more for each quantile of the one-month horizon.
  - name: int_daily_evaluation
    description: One row per day, factor and horizon, and one more for each quantile.
  - name: int_signal_findings
    description: One row per signal that was renamed, is unused or may look ahead, for data_issues.
