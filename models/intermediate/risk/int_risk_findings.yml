version: 2

models:
  - name: int_risk_findings
    description: One row per finding about the regression or the portfolios, in the columns of `data_issues`.
