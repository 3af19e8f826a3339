version: 2

models:
  - name: int_holding_lists
    description: One row per portfolio or index, list and security, as given.
