version: 2

models:
  - name: int_specific_forecasts
    description: >
      Three kinds of row, all daily and before the regime multiplier. Per stock and day (`security_id` is set):
      its specific volatility. Per day (`market_cap` is set): the market's specific variance. Per day and size
      decile (`size_decile` is set): sums of that day's specific returns over their forecasts.
