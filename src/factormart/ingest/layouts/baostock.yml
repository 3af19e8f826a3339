# baostock: daily bars, industries and index members.
precedence: 12
a_shares: true
sources:
  - headers: [[date, preclose], [date, pctChg], [date, turn], [date, adjustflag], [date, tradestatus], [date, isST]]
    table: prices
    needs: close
    columns:
      security_id: code
      trade_date: date
      prev_close: preclose
      total_return: pctChg
      turnover: turn
      is_adjusted: {from: adjustflag, when: [1, 2]}
      is_suspended: {from: tradestatus, when: 0}
      is_st: isST
    units: {volume: shares, total_return: percent, turnover: percent}

  - headers: [[updateDate, code, industry]]
    table: industries
    columns: {security_id: code}
    warning: [industry_not_history, "Its industries are those of the day it was fetched, and were used for every date."]

  - names: hs300_stocks
    table: index_weights
    columns: {index_id: {value: 000300.SH}, trade_date: updateDate, security_id: code}
  - names: zz500_stocks
    table: index_weights
    columns: {index_id: {value: 000905.SH}, trade_date: updateDate, security_id: code}
  - names: sz50_stocks
    table: index_weights
    columns: {index_id: {value: 000016.SH}, trade_date: updateDate, security_id: code}
