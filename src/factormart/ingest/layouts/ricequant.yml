# RiceQuant. get_price adjusts prices by default.
precedence: 6
a_shares: true
sources:
  - headers: [[order_book_id, close], [close, total_turnover]]
    table: prices
    columns: {security_id: order_book_id, trade_date: [date, datetime], amount: total_turnover}
    units: {volume: shares}

  - headers: [[circulation_a, total]]
    table: shares
    columns: {security_id: order_book_id, effective_on: date, total_shares: total, float_shares: circulation_a}

  - headers: [[order_book_id, de_listed_date]]
    table: securities
    columns: {security_id: order_book_id, name: symbol, listed_on: listed_date, delisted_on: de_listed_date}

  - headers: [[order_book_id, quarter, info_date]]
    table: financials
    columns:
      security_id: order_book_id
      period_end:
        from: quarter
        values: {'(\d{4})q1': '\1-03-31', '(\d{4})q2': '\1-06-30', '(\d{4})q3': '\1-09-30', '(\d{4})q4': '\1-12-31'}
      announced_on: info_date
      revenue_ytd: [operating_revenue, revenue]
      net_income_ytd: [net_profit_parent_company, net_profit]
      eps_ytd: [fully_diluted_earnings_per_share, basic_earnings_per_share]
      operating_cash_flow_ytd: cash_flow_from_operating_activities
      capital_expenditure_ytd: cash_paid_for_asset
      long_term_debt: non_current_liabilities
      common_equity: equity_parent_company
