version: 2

models:
  - name: int_portfolio_findings
    description: One row per finding about holdings or index members, in the columns of `data_issues`.
