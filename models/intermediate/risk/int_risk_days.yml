version: 2

models:
  - name: int_risk_days
    description: >
      One row per trading day with a forecast: the two volatility regime multipliers, and the market's cap and
      yearly variance.
