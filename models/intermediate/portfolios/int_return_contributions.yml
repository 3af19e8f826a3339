version: 2

models:
  - name: int_return_contributions
    description: One row per portfolio, trading day and source of return.
