# Everyday names, for a file that is no vendor's. They state no units, so the rows must show them.
precedence: 20
fallback: true
aliases:
  - &id [security_id, ticker, symbol, code, stock_code, stock_id, stock, sec_code, ts_code, wind_code, instrument,
      asset, 股票代码, 证券代码, 代码]
  - &day [trade_date, date, trading_date, trade_day, trading_day, datetime, day, time, 交易日期, 日期, 交易日, 时间, ""]
  - &close [close, close_price, closing_price, 收盘价, 收盘, 不复权收盘价, 收盘价不复权]
  - &prev_close [prev_close, pre_close, previous_close, prev_close_price, 前收盘价, 前收盘, 昨收价, 昨收]
  - &adj_close [adj_close, adjusted_close, close_adj, close_hfq, close_qfq, hfq_close, qfq_close, 复权收盘价,
      后复权收盘价, 前复权收盘价, 收盘价后复权, 收盘价前复权]
  - &adj_factor [adj_factor, 复权因子, 后复权因子]
  - &volume [volume, vol, 成交量]
  - &amount [amount, 成交额, 成交金额]
  - &total_shares [total_shares, shares_outstanding, 总股本]
  - &float_shares [float_shares, 流通股本]
  - &market_cap [market_cap, mkt_cap, total_market_cap, 总市值]
  - &float_market_cap [float_market_cap, float_cap, 流通市值]
sources:
  - table: prices
    needs: [close, adj_close]
    columns:
      security_id: *id
      trade_date: *day
      name: [股票名称, 名称]
      close: *close
      prev_close: *prev_close
      adj_close: *adj_close
      adj_factor: *adj_factor
      change: 涨跌额
      total_return: [涨跌幅, pct_chg, pct_change]
      turnover: 换手率
      volume: *volume
      amount: *amount
      total_shares: *total_shares
      float_shares: *float_shares
      market_cap: *market_cap
      float_market_cap: *float_market_cap
    units: {total_return: percent, turnover: percent}

  # One of the prices' columns in a file of its own.
  - names: [market_cap, market_caps, mkt_cap, 总市值, 市值, float_market_cap, 流通市值, adj_factor, 复权因子]
    table: prices
    needs: [market_cap, float_market_cap, adj_factor]
    columns: {security_id: *id, trade_date: *day, adj_factor: *adj_factor, market_cap: *market_cap,
      float_market_cap: *float_market_cap}

  - {names: [shares, 股本], table: shares,
      columns: {security_id: *id, effective_on: [effective_on, date, trade_date, 变动日期, 日期],
      total_shares: *total_shares, float_shares: *float_shares}}
  - {names: [industries, industry, 行业], table: industries,
      columns: {security_id: *id, valid_from: [valid_from, start_date, in_date, date, trade_date, 纳入日期, 日期],
      industry: [industry, sector, 行业, 所属行业, 行业名称]}}
  - {names: securities, table: securities,
      columns: {security_id: *id, name: [name, 名称, 股票名称, 证券简称, 股票简称], listed_on: [listed_on, list_date, 上市日期, 上市时间],
      delisted_on: [delisted_on, delist_date, 退市日期, 退市时间]}}
  - {names: financials, table: financials,
      columns: {security_id: *id, period_end: [period_end, 报告期],
      announced_on: [announced_on, ann_date, announce_date, announcement_date, pub_date, publish_date, filing_date, 公告日期]}}
  - {names: dividends, table: dividends, needs: [cash_per_share, split_ratio], columns: {security_id: *id, ex_date: [ex_date, 除权除息日]}}
  - {names: special_treatment, table: special_treatment, columns: {security_id: *id}}
  - {names: estimates, table: estimates, columns: {security_id: *id}}
  - {names: risk_free, table: risk_free, columns: {effective_on: [effective_on, date, trade_date, 日期]}}
  - {names: [signals, signal], table: signals, columns: {security_id: *id, trade_date: *day}}
  - {names: index_prices, table: index_prices,
      columns: {index_id: [index_id, index_code, code, ticker, symbol, 指数代码], trade_date: *day, close: *close}}
  - {names: [index_weights, index_weight], table: index_weights,
      columns: {index_id: [index_id, index_code, 指数代码], trade_date: *day, security_id: *id, weight: [weight, 权重]}}

  # In a wide table, the name of the file, sheet or folder stands for the header.
  - shape: wide
    table: prices
    needs: [close, adj_close, prev_close, adj_factor, volume, amount, total_shares, float_shares, market_cap, float_market_cap]
    columns:
      close: [close, closes, close_price, prices, price, pricing, 收盘价, 收盘]
      prev_close: *prev_close
      adj_close: *adj_close
      adj_factor: *adj_factor
      volume: *volume
      amount: *amount
      total_shares: *total_shares
      float_shares: *float_shares
      market_cap: *market_cap
      float_market_cap: *float_market_cap
  - {shape: wide, table: industries, needs: industry, columns: {industry: [industry, industries, 行业, 所属行业]}}
  - {shape: wide, table: index_prices, needs: close, columns: {close: [index_prices, index_close]}}
  - {shape: wide, table: signals, needs: value, columns: {value: [signals, signal]}}
  - {shape: wide, table: index_weights, needs: weight, where: {weight: {not: [0, ""]}},
      columns: {weight: [index_weights, index_weight, weights, weight, 指数权重, 权重]}}
