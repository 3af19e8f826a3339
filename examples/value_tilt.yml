name: value_tilt
signal: {book_to_price: 0.5, earnings_yield: 0.5}
benchmark: SYNTHETIC_INDEX
rebalance: monthly
start: 2025-06-01
limits:
  tracking_error: 0.04
  active_weight: 0.02
  active_industry: 0.03
  active_style: {default: 0.3, book_to_price: null, earnings_yield: null}
  turnover: 0.3
costs: {buy: 0.0003, sell: 0.0013}
