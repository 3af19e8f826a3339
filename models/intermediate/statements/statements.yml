version: 2

models:
  - name: int_filings
    description: >
      One row per published statement of a stock with prices, as given. It counts from known_from.

  - name: int_filing_witnesses
    description: >
      One row per published statement, with the traded share counts and the figures of the statement before.

  - name: int_per_share_faults
    description: >
      One row per share count, EPS or net income of a statement that is in doubt.

  - name: int_balance_faults
    description: >
      One row per balance or flow of a statement that its balance sheet contradicts.

  - name: int_statement_repairs
    description: >
      One row per figure of a statement that its witnesses contradict, with the value that they agree on.

  - name: int_statement_findings
    description: >
      One row per repaired or doubted figure of a statement or an estimate, for data_issues.

  - name: int_period_versions
    description: >
      One row per stock, fiscal period and day on which news of the period arrived, with the latest known
      value of each figure after repairs.

  - name: int_periods
    description: >
      int_period_versions with each flow's trailing twelve months, and a further row whenever an earlier period
      has news.

  - name: int_fiscal_years
    description: >
      One row per stock, day on which a fiscal year was reported or restated, and year known by then.

  - name: int_yearly_growth
    description: >
      One row per stock and day on which a fiscal year was reported or restated, with SGRO and EGRO.

  - name: int_cne5_statements
    description: >
      One row per stock and day with news, with the latest value of each figure and the end of its period.

  - name: int_reported_figures
    description: >
      One row per stock and day on which a figure arrives or goes stale. Stale figures are NULL.
