# JoinQuant. get_price adjusts prices and volume by default, so that the amount cannot show it.
precedence: 5
a_shares: true
sources:
  - headers: [[close, money], [close, paused]]
    table: prices
    volume_adjusted: true
    columns:
      security_id: [code, security]
      trade_date: [time, date, day, datetime, ""]
      prev_close: pre_close
      adj_factor: factor
      amount: money
      is_suspended: paused
    units: {volume: shares}

  - headers: [[day, capitalization], [day, circulating_cap], [day, circulating_market_cap], [day, code, market_cap]]
    without: [close]
    table: prices
    columns:
      security_id: code
      trade_date: day
      total_shares: capitalization
      float_shares: circulating_cap
      float_market_cap: circulating_market_cap
    units: {total_shares: 万, float_shares: 万, market_cap: 亿, float_market_cap: 亿}

  - headers: [[display_name, start_date, end_date]]
    table: securities
    columns:
      security_id: [code, ""]
      name: display_name
      listed_on: start_date
      delisted_on: end_date

  - headers: [[statDate, pubDate, code]]
    table: financials
    needs: [revenue_qtr, net_income_qtr, operating_cash_flow_qtr, total_assets, common_equity]
    columns:
      security_id: code
      period_end: statDate
      announced_on: pubDate
      revenue_qtr: &revenue [operating_revenue, total_operating_revenue]
      net_income_qtr: np_parent_company_owners
      eps_qtr: &eps [diluted_eps, basic_eps]
      operating_cash_flow_qtr: net_operate_cash_flow
      capital_expenditure_qtr: fix_intan_other_asset_acqui_cash
      dividends_paid_qtr: dividend_interest_payment
      current_assets: total_current_assets
      total_liabilities: total_liability
      current_liabilities: total_current_liability
      long_term_debt: total_non_current_liability
      total_debt: &debt {plus: [shortterm_loan, longterm_loan, bonds_payable, non_current_liability_in_one_year]}
      common_equity: &equity {from: equities_parent_company_owners, minus: other_equity_tools}
      total_equity: total_owner_equities
      shares_outstanding: paidin_capital
    warning: [flows_assumed, "Its flows were read as single quarters. If whole years were asked for, map them to the _ytd columns."]

  # finance.STK_INCOME_STATEMENT and its sisters. Type 1 is the comparative.
  - headers: [[code, pub_date, end_date, report_type]]
    table: financials
    where: {report_type: 0}
    columns:
      security_id: code
      period_end: end_date
      announced_on: pub_date
      revenue_ytd: *revenue
      net_income_ytd: np_parent_company_owners
      eps_ytd: *eps
      operating_cash_flow_ytd: net_operate_cash_flow
      capital_expenditure_ytd: fix_intan_other_asset_acqui_cash
      dividends_paid_ytd: dividend_interest_payment
      current_assets: total_current_assets
      total_liabilities: total_liability
      current_liabilities: total_current_liability
      long_term_debt: total_non_current_liability
      total_debt: *debt
      common_equity: *equity
      total_equity: total_owner_equities
      shares_outstanding: paidin_capital
