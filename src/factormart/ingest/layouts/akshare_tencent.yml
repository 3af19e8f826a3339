# akshare's stock_zh_a_hist_tx before version 1.18.69. Its `amount` is the volume: lots, but shares on STAR.
precedence: 15
a_shares: true
sources:
  - headers: &headers [[date, open, close, high, low, amount]]
    without: &without [volume, vol, 成交量]
    table: prices
    columns: &columns {security_id: [symbol, code], trade_date: date, volume: amount}
    where: {security_id: {not: {pattern: '68\d+\.SH'}}}
    units: {volume: lots}
    warning: &warning [volume_assumed, "It has amount and no volume, as Tencent's files do, so amount was read as the volume."]
  - headers: *headers
    without: *without
    table: prices
    columns: *columns
    where: {security_id: {pattern: '68\d+\.SH'}}
    units: {volume: shares}
    warning: *warning
