version: 2

models:
  - name: signal_values
    description: >
      The input's signals as known at each close. One row per stock, trading day and signal on which a value holds:
      from its own date until the stock's next, for at most signal_stale_days.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [security_id, trade_date, factor], date_column: trade_date}
    columns:
      - name: security_id
        description: The stock's code.
      - name: trade_date
        description: The trading day.
      - name: factor
        description: The signal, as named in factor_catalog.
      - name: value
        description: Its value, as given.
