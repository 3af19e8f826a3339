# NetEase: a file for each stock. A suspended day has prices of 0.
precedence: 11
a_shares: true
sources:
  - headers: [[日期, 收盘价, 前收盘], [日期, 收盘价, 股票代码, 成交金额], [日期, 收盘价, 股票代码, 名称]]
    table: prices
    adjusted: false
    columns:
      security_id: 股票代码
      trade_date: 日期
      name: 名称
      is_st: {from: 名称, when: {pattern: '.*(ST|ＳＴ).*|PT.*|退市.*|.*退'}}
      close: 收盘价
      prev_close: 前收盘
      change: 涨跌额
      total_return: 涨跌幅
      turnover: 换手率
      volume: 成交量
      amount: 成交金额
      market_cap: 总市值
      float_market_cap: 流通市值
    units: {volume: shares, total_return: percent, turnover: percent}
