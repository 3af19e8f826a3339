version: 2

models:
  - name: int_market_exposures
    description: >
      One row per trading day and factor to which some stock is exposed, with the cap-weighted estimation
      universe's exposure.
