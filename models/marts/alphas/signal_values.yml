version: 2

models:
  - name: signal_values
    config:
      contract: {enforced: true}
    description: >
      The input's signals as known at each close. One row per stock, trading day and signal on which a value holds:
      from its own date until the stock's next, for at most signal_stale_days.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [security_id, trade_date, factor], date_column: trade_date}
    columns:
      - name: security_id
        data_type: varchar
        description: The stock's code.
      - name: trade_date
        data_type: date
        description: The trading day.
      - name: factor
        data_type: varchar
        description: The signal, as named in factor_catalog.
      - name: value
        data_type: double
        description: Its value, as given.
