# quantclass: a file for each stock. Names are those of the day.
precedence: 10
a_shares: true
sources:
  - headers: [[交易日期, 收盘价, 前收盘价, 股票名称], [交易日期, 收盘价, 前收盘价, 股票代码]]
    table: prices
    adjusted: false
    columns:
      security_id: 股票代码
      trade_date: 交易日期
      name: 股票名称
      is_st: {from: 股票名称, when: {pattern: '.*(ST|ＳＴ).*|PT.*|退市.*|.*退'}}
      close: 收盘价
      prev_close: 前收盘价
      volume: 成交量
      amount: 成交额
      market_cap: 总市值
      float_market_cap: 流通市值
    units: {volume: shares}
