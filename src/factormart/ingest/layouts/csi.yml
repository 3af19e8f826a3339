# CSI's closeweight and cons files.
precedence: 9
a_shares: true
sources:
  - headers: [[成份券代码Constituent Code], [成分券代码Constituent Code], [Constituent Code], [成分券代码], [成份券代码]]
    table: index_weights
    columns:
      index_id: [指数代码Index Code, Index Code, 指数代码]
      trade_date: [日期Date, Date, 日期]
      security_id: [成份券代码Constituent Code, 成分券代码Constituent Code, Constituent Code, 成分券代码, 成份券代码]
      weight: [权重(%)weight, 权重(%)Weight(%), Weight, 权重]
    units: {weight: percent}
