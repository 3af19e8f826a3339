version: 2

seeds:
  - name: index_futures
    description: One row per index future that `holdings` may name. Add a row for another exchange's.
    config:
      column_types: {product: varchar, multiplier: double, index_pattern: varchar, contract_pattern: varchar}
    columns:
      - name: product
        description: The exchange's code for the future.
      - name: multiplier
        description: What one contract is worth for each point of the index.
      - name: index_pattern
        description: A regular expression for the ids of its index.
      - name: contract_pattern
        description: A regular expression for the codes of its contracts, in capitals.
