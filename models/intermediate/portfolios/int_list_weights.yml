version: 2

models:
  - name: int_list_weights
    description: >
      One row per portfolio or index, list and security, with its share of capital at the close of `valued_on`.
      Every list has a cash row.
