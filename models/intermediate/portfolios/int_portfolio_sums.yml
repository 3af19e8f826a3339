version: 2

models:
  - name: int_portfolio_sums
    description: One row per portfolio, trading day and industry.
