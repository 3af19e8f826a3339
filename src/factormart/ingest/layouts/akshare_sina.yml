# akshare's stock_zh_a_daily.
precedence: 14
a_shares: true
sources:
  - headers: [[date, close, outstanding_share]]
    table: prices
    columns: {security_id: [symbol, code], trade_date: date, float_shares: outstanding_share, turnover: turnover}
    units: {volume: shares}
