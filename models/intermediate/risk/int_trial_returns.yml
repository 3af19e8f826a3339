version: 2

models:
  - name: int_trial_returns
    description: >
      One row per trading day and trial portfolio: its excess return over its forecast volatility.
