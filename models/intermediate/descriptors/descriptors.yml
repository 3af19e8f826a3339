version: 2

models:
  - name: int_daily_returns
    description: One row per stock and day, with its excess returns and the market's.

  - name: int_price_descriptors
    description: >
      One row per covered stock and day, with the descriptors that come from prices and volume, the day's
      returns and the weights. Stored in order of days.
    data_tests:
      # These are the rows of `descriptors`, without the cost of its joins.
      - factormart.has_key:
          name: descriptors_has_key
          arguments: {columns: [security_id, trade_date], date_column: trade_date}

  - name: int_descriptors
    description: One row per covered stock and day, with every descriptor.

  - name: int_further_figures
    description: >
      Only with `extra_styles`. One row per stock and day on which a further style's figures change, with a
      struct for each style. A row holds until the stock's next.

  - name: int_further_descriptors
    description: Only with `extra_styles`. One row per covered stock and day, with the further styles' descriptors too.

  - name: int_cne5_exposures
    description: Only with `style_models`. `exposures` without the extra styles, for the models that make those.
