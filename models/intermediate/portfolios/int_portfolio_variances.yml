version: 2

models:
  - name: int_portfolio_variances
    description: One row per portfolio, trading day and factor, and one for specific risk. Yearly.
