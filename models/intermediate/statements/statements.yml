version: 2

models:
  - name: int_statements
    description: >
      One row per published statement of a stock with prices. It counts from known_from.

  - name: int_period_versions
    description: >
      One row per stock, fiscal period and day on which news of the period arrived, with the latest known
      value of each figure.

  - name: int_periods
    description: >
      int_period_versions with each flow's trailing twelve months, and a further row whenever an earlier period
      has news.

  - name: int_yearly_growth
    description: >
      One row per stock and day on which a fiscal year was reported or restated, with SGRO and EGRO.

  - name: int_cne5_statements
    description: >
      One row per stock and day with news, with the latest value of each figure and the end of its period.

  - name: int_reported_figures
    description: >
      One row per stock and day on which a figure arrives or goes stale. Stale figures are NULL.
