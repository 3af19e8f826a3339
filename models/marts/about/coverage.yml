version: 2

models:
  - name: coverage
    config:
      contract: {enforced: true}
    description: >
      One row per trading day and factor, with the share of the estimation universe that has a value of its
      own and not a filled-in one. Alpha factors have rows on month ends. A day with an empty universe has
      none.
    data_tests:
      - factormart.has_key:
          name: coverage_has_key
          arguments: {columns: [trade_date, factor], date_column: trade_date}
    columns:
      - name: trade_date
        data_type: date
        description: "{{ doc(\"trade_date\") }}"
      - name: factor
        data_type: varchar
        description: As in factor_catalog.
      - name: share_by_count
        data_type: double
        description: Share of the universe's stocks, from 0 to 1.
      - name: share_by_cap
        data_type: double
        description: Share of the universe's market cap, from 0 to 1.
      - name: missing_inputs
        data_type: varchar
        description: Inputs that the factor needs and that had no value up to the day. NULL when none is missing.
