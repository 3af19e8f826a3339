# Exports from Wind's terminal. Its headers state their units, and nothing says whether prices are adjusted.
precedence: 7
sources:
  - headers: [[代码, 日期, 收盘价(元)], [代码, 日期, 收盘价, 成交额(百万)]]
    table: prices
    columns:
      security_id: 代码
      trade_date: 日期
      close: 收盘价
      prev_close: 前收盘价
      change: 涨跌
      total_return: 涨跌幅
      volume: 成交量
      amount: [成交额, 成交金额]
      total_shares: 总股本
      market_cap: 总市值
      float_shares: [A股流通股本, 流通股本]
      float_market_cap: [A股流通市值, 流通市值]
    units: {volume: shares}

  - headers: [[报告期, 品种代码]]
    table: holdings
    columns:
      trade_date: 报告期
      security_id: 品种代码
      weight: 占基金净值比
      shares: 持仓数量
      market_value: 持仓市值
    warning: [published_later, "Its lists are dated by the period's end, though a fund publishes them weeks later."]
