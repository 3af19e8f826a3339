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

  - name: int_judged_index_closes
    description: One row per index and day with a close, and whether that close is impossible.

  - name: int_judged_rates
    description: One row per risk-free rate, and whether it is impossible.

  - name: int_priced_dates
    description: One row per date in the prices, with how many stocks have a price, trade and have share counts.

  - name: int_date_faults
    description: One row per date in the prices that is stray, or is the last and not yet whole.

  - name: int_suspect_prices
    description: >
      One row per price at which something jumped, beside the stock's price before it. Most are splits, share issues
      and resumptions.

  - name: int_price_steps
    description: >
      One row per suspect price, with the bounds of an ordinary and of a possible move. true_adjustment replaces the
      price adjustment (the last close over the ex-rights reference) where other columns show a better one.

  - name: int_price_faults
    description: >
      One row per price whose close or adjustment is wrong, or that returns from a wrong close. The rows from a wrong
      close up to the day_index set_aside_until are not used.

  - name: int_volume_faults
    description: One row per wrong volume, with the true one if the amount traded gives it.

  - name: int_filed_shares
    description: One row per stock and announcement with a share count, and whether net income over EPS agrees with it.

  - name: int_count_jumps
    description: One row per stock, day and series (total_shares, market_cap, float_shares) that moves unexplained.

  - name: int_count_faults
    description: >
      One row per jump of a count or cap that is not trusted. It is undone up to the day_index undone_until, and the
      stock then has no weight up to unweighted_until.

  - name: int_split_faults
    description: One row per stock and day whose split ratio in dividends is not the one that prices and shares show.

  - name: int_price_repairs
    description: >
      One row per stock and day that a rule changes. A count or cap is to be divided by its `_error`. Empty when
      input_repairs is off.

  - name: int_prices
    description: One row per price that the panel uses, after the repairs.
