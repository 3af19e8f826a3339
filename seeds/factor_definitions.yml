version: 2

seeds:
  - name: factor_definitions
    description: One row per factor. `factor_catalog` adds the weights and what the input lacks.
    config:
      column_types:
        factor: varchar
        kind: varchar
        family: varchar
        name_en: varchar
        name_zh: varchar
        aliases: varchar
        formula: varchar
        inputs: varchar
        expected_direction: integer
        notes: varchar
        table_name: varchar
        column_name: varchar
    columns:
      - name: inputs
        description: >
          Requirements separated by `;`, each met by any of its inputs separated by `|`. An input is
          `table.column` (flows without _ytd or _qtr), `estimates.horizon.column` or `market_cap`.
