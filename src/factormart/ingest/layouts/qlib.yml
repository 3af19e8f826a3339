# Qlib's CSV files, whose prices and volume are adjusted by `factor`.
precedence: 17
sources:
  - headers: [[date, close, factor], [datetime, instrument, close]]
    without: [money, paused]
    table: prices
    volume_adjusted: true
    columns: {security_id: [symbol, instrument, code], trade_date: [date, datetime], adj_factor: factor}
