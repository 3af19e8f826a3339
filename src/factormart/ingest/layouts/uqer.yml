# Uqer's MktEqudGet.
precedence: 4
a_shares: true
sources:
  - headers: [[tradeDate, closePrice, secID], [tradeDate, closePrice, turnoverVol], [tradeDate, closePrice, marketValue],
      [tradeDate, closePrice, negMarketValue], [tradeDate, closePrice, chgPct]]
    table: prices
    columns:
      security_id: [secID, ticker]
      trade_date: tradeDate
      name: secShortName
      close: closePrice
      prev_close: preClosePrice
      total_return: chgPct
      volume: turnoverVol
      amount: turnoverValue
      market_cap: marketValue
      float_market_cap: negMarketValue
      is_suspended: {from: isOpen, when: 0}
    units: {volume: shares}
