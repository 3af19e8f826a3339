# CSMAR. The user ticks the columns of a download, so any but the key may be absent.
precedence: 3
a_shares: true
zipped: true
ignore: "*[DES]*"
sources:
  - names: TRD_Dalyr
    headers: [[Stkcd, Trddt]]
    table: prices
    adjusted: false
    columns:
      security_id: Stkcd
      trade_date: Trddt
      close: Clsprc
      prev_close: PreClosePrice
      adj_close: Adjprcwd
      total_return: [Dretwd, ChangeRatio]
      volume: Dnshrtrd
      amount: Dnvaltrd
      domestic_market_cap: Dsmvtll
      float_market_cap: Dsmvosd
      is_st: {from: Trdsta, when: [2, 3, 5, 6, 8, 9, 11, 12, 14, 15, 16]}
    units: {volume: shares, domestic_market_cap: thousands, float_market_cap: thousands}

  - names: TRD_Co
    headers: [[Stkcd, Listdt]]
    table: securities
    columns:
      security_id: Stkcd
      name: [Stknme, Stknme_en]
      # An unknown day or month is written 00.
      listed_on: {from: Listdt, blank: &unknown_day {pattern: '\d{4}-\d\d-00'}}
      delisted_on: {from: Statdt, blank: *unknown_day, where: {Statco: D}}

  - names: TRD_Co
    headers: [[Stkcd, Listdt]]
    table: industries
    columns: {security_id: Stkcd, industry: [Nnindnme, Nindnme, Indnme, Nnindnme_en, Nindnme_en, Indnme_en]}
    warning: [industry_not_history, "Its industries are those of the day it was downloaded, and were used for every date."]

  - names: TRD_Capchg
    headers: [[Stkcd, Shrchgdt]]
    table: shares
    columns:
      security_id: Stkcd
      effective_on: {from: Shrchgdt, values: {'(\d{4})-00-00': '\1-12-31', '(\d{4}-\d\d)-00': '\1-28'}}
      total_shares: Nshrttl
      float_shares: Nshra

  - names: TRD_Index
    headers: [[Indexcd, Trddt]]
    table: index_prices
    columns: {index_id: Indexcd, trade_date: Trddt, close: Clsindex}

  - names: TRD_Nrrate
    headers: [[Clsdt, Nrrdata], [Clsdt, Nrrmtdt]]
    table: risk_free
    columns: {effective_on: Clsdt, annual_rate: Nrrdata, monthly_rate: Nrrmtdt}
    where: {Nrr1: NRI01}
    units: {annual_rate: percent, monthly_rate: percent}

  # Rows with a date and no figures date the statements of their period.
  - names: IAR_Rept
    headers: [[Stkcd, Accper, Annodt]]
    without: Typrep
    table: financials
    needs: announced_on
    columns: {security_id: Stkcd, period_end: Accper, announced_on: {from: Annodt, blank: *unknown_day}}

  - names: [FS_Combas, FS_Comins, FS_Comscfd]
    headers: [[Stkcd, Accper, Typrep]]
    table: financials
    # B is the parent company alone, and 1 January holds last year's comparatives.
    where: {Typrep: A, period_end: {not: {pattern: '.*-01-01'}}}
    columns:
      security_id: Stkcd
      period_end: Accper
      announced_on: {from: Annodt, blank: *unknown_day}
      revenue_ytd: {from: [B001101000, B001100000], blank: 0}
      net_income_ytd: {from: [B002000101, B002000000], blank: 0}
      eps_ytd: {from: [B004000000, B003000000], blank: 0}
      operating_cash_flow_ytd: C001000000
      capital_expenditure_ytd: C002006000
      dividends_paid_ytd: C003006000
      total_assets: A001000000
      current_assets: {from: A001100000, blank: 0}
      total_liabilities: A002000000
      current_liabilities: {from: A002100000, blank: 0}
      long_term_debt: A002200000
      total_debt: {plus: [A002101000, A002125000, A002201000, A002203000]}
      common_equity: {from: A003100000, minus: A003112000}
      preferred_equity: A003112101
      total_equity: A003000000
      shares_outstanding: A003101000
