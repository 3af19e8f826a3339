version: 2

models:
  - name: int_daily_returns
    description: One row per stock and day, with its excess returns and the market's.

  - name: int_price_descriptors
    description: >
      One row per covered stock and day, with the descriptors that come from prices and volume, the day's
      returns and the weights. Stored in order of days.

  - name: int_descriptors
    description: One row per covered stock and day, with every descriptor.
