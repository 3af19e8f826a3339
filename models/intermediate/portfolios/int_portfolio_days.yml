version: 2

models:
  - name: int_portfolio_days
    description: >
      One row per portfolio and trading day: sums over its holdings and its benchmark's.
