version: 2

models:
  - name: int_codes
    description: >
      One row per id of the input (given_id) and span of dates in which it stands for another id of the warehouse
      (security_id). A company that changed its code has its whole history under the latest. An earlier company whose
      code was reused is `<code>~old`. retired_on is the day on which the code changed or was listed anew.

  - name: int_given_prices
    description: One row per price on a trading day, under the panel's ids and before any repair.

  - name: int_index_prices
    description: One row per index and day with a close, without the bad ticks.
