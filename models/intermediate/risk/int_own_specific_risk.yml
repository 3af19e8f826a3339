version: 2

models:
  - name: int_own_specific_risk
    description: >
      One row per trading day, with a list by stock number: the volatility of its own specific returns, that
      estimate's weight in the blend, and the next day's specific return.
