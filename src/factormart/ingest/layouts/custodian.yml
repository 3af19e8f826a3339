# A custodian's 估值表: a ledger with subtotals at every level. A position's account is 1102, the market, a kind
# and the code. The kind 99 repeats each position with its gain alone.
precedence: 9
a_shares: true
sources:
  - headers: [[科目代码, 科目名称, 市值], [科目代码, 科目名称, 市值本币], [科目代码, 科目名称, 本币市值]]
    table: holdings
    add_up: true
    where:
      科目代码: {pattern: '1002|1021|1031|(1102\W?\w\w\W?(?!99)\w\w\W?(\d{6}|H\d{5})|3102\W?\w\w\W?01\W?I[FHCM]\d{4})(\W\w+|[A-Z]+)?'}
    columns:
      security_id:
        from: 科目代码
        values:
          '10\d\d': CASH
          '1102.*H0?(\d{4,5})(\W\w+|[A-Z]+)?': '\1.HK'
          '1102.*(\d{6})(\W\w+|[A-Z]+)?': '\1'
          '3102.*(I[FHCM]\d{4})(\W\w+|[A-Z]+)?': '\1'
      weight: [市值占净值, 市值占净值比, 市值占比]
      shares: 数量
      market_value: [市值, 市值本币, 本币市值]
    units: {weight: percent}
    warning: [other_assets, "Only its stocks, index futures and cash were read. Bonds, funds, options and swaps count as cash."]
