version: 2

models:
  - name: int_daily_returns
    description: >
      One row per stock and day of the batch and of the history that its windows need, with excess returns.

  - name: int_price_descriptors
    description: >
      One row per covered stock and day, with the descriptors that come from prices and volume.

  - name: int_descriptors
    description: >
      One row per covered stock and day, with every descriptor, the day's returns and the weights. Stored in
      order of days.
