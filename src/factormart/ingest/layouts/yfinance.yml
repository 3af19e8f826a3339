# yfinance. Close is adjusted for splits, and without an Adj Close beside it for dividends too.
precedence: 16
sources:
  - headers: [[Adj Close, Close, Date]]
    table: prices
    columns: {security_id: [Ticker, Symbol, code], trade_date: Date, adj_close: Adj Close}
    units: {volume: shares}
    warning: &splits [adjusted_prices, "Yahoo's Close is adjusted for splits, so before a split it fits only share counts that are adjusted too."]
  - headers: [[Close, Dividends, Stock Splits]]
    without: Adj Close
    table: prices
    adjusted: true
    columns: {security_id: [Ticker, Symbol], trade_date: Date}
    units: {volume: shares}

  - headers: [[Adj Close]]
    shape: tickers
    table: prices
    columns: {adj_close: Adj Close}
    units: {volume: shares}
    warning: *splits
  - headers: [[Close]]
    without: Adj Close
    shape: tickers
    table: prices
    adjusted: true
    units: {volume: shares}
