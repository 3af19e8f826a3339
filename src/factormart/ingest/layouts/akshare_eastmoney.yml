# akshare's stock_zh_a_hist, also after its main columns were renamed. Its change is from the last close.
precedence: 13
a_shares: true
sources:
  - headers: [[日期, 收盘], [close, 振幅, 涨跌幅], [close, 涨跌额, 换手率]]
    table: prices
    needs: close
    columns:
      security_id: [股票代码, code, symbol]
      trade_date: [日期, date]
      close: [收盘, close]
      change: 涨跌额
      total_return: 涨跌幅
      turnover: 换手率
      volume: [成交量, volume]
      amount: [成交额, amount]
    units: {volume: lots, total_return: percent, turnover: percent}
