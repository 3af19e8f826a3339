version: 2

seeds:
  - name: price_limits
    description: >
      One row per board and change of its daily price limits. A stock that matches no row has no limit. Add rows for
      another market, and the next build judges its prices by them.
    config:
      column_types:
        board: varchar
        code_pattern: varchar
        valid_from: date
        price_limit: double
        special_treatment_limit: double
        free_days: integer
    columns:
      - name: board
        description: A name for the board.
      - name: code_pattern
        description: A regular expression that the board's ids match.
      - name: valid_from
        description: The first day of these limits. They hold until the board's next row.
      - name: price_limit
        description: The furthest that a close may be from the ex-rights reference, as a fraction of it.
      - name: special_treatment_limit
        description: The same for a stock under special treatment.
      - name: free_days
        description: How many of a new listing's first trading days have no limit, the listing day included.
