# Eastmoney's F10 reports.
precedence: 8
a_shares: true
sources:
  - headers: [[SECUCODE, REPORT_DATE]]
    without: [OPERATE_INCOME_QOQ, NETPROFIT_QOQ, NETCASH_OPERATE_QOQ]
    table: financials
    needs: [revenue_ytd, net_income_ytd, total_assets, common_equity, operating_cash_flow_ytd]
    columns:
      security_id: SECUCODE
      period_end: REPORT_DATE
      announced_on: NOTICE_DATE
      revenue_ytd: [OPERATE_INCOME, TOTAL_OPERATE_INCOME]
      net_income_ytd: PARENT_NETPROFIT
      eps_ytd: [DILUTED_EPS, BASIC_EPS]
      operating_cash_flow_ytd: NETCASH_OPERATE
      capital_expenditure_ytd: CONSTRUCT_LONG_ASSET
      depreciation_ytd: {from: FA_IR_DEPR, plus: [IA_AMORTIZE, LPE_AMORTIZE], where: {FA_IR_DEPR: {not: ""}}}
      dividends_paid_ytd: ASSIGN_DIVIDEND_PORFIT
      current_assets: TOTAL_CURRENT_ASSETS
      current_liabilities: TOTAL_CURRENT_LIAB
      long_term_debt: TOTAL_NONCURRENT_LIAB
      total_debt: {plus: [SHORT_LOAN, LONG_LOAN, BOND_PAYABLE, NONCURRENT_LIAB_1YEAR]}
      common_equity: {from: TOTAL_PARENT_EQUITY, minus: OTHER_EQUITY_TOOL}
      preferred_equity: PREFERRED_SHARES
      shares_outstanding: SHARE_CAPITAL
    warning: &restated [restated_figures, "Eastmoney keeps only a period's newest figures, so a restatement counts from the first notice, which looks ahead."]

  # Its reports by single quarter have the same names, each beside its change on the quarter before.
  - headers: [[SECUCODE, OPERATE_INCOME_QOQ], [SECUCODE, NETPROFIT_QOQ], [SECUCODE, NETCASH_OPERATE_QOQ]]
    table: financials
    needs: [revenue_qtr, net_income_qtr, operating_cash_flow_qtr]
    columns:
      security_id: SECUCODE
      period_end: REPORT_DATE
      announced_on: NOTICE_DATE
      revenue_qtr: [OPERATE_INCOME, TOTAL_OPERATE_INCOME]
      net_income_qtr: PARENT_NETPROFIT
      eps_qtr: [DILUTED_EPS, BASIC_EPS]
      operating_cash_flow_qtr: NETCASH_OPERATE
      capital_expenditure_qtr: CONSTRUCT_LONG_ASSET
      dividends_paid_qtr: ASSIGN_DIVIDEND_PORFIT
    warning: *restated

  - headers: [[SECUCODE, END_DATE, TOTAL_SHARES]]
    table: shares
    columns: {security_id: SECUCODE, effective_on: END_DATE, float_shares: LISTED_A_SHARES}

  - headers: [[SECUCODE, EX_DIVIDEND_DATE]]
    table: dividends
    where: {EX_DIVIDEND_DATE: {not: ""}}
    columns:
      security_id: SECUCODE
      ex_date: EX_DIVIDEND_DATE
      cash_per_share: PRETAX_BONUS_RMB
      bonus_per_share: BONUS_IT_RATIO
    units: {cash_per_share: 0.1, bonus_per_share: 0.1}
