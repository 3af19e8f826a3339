unit_tests:
  - name: returns_and_turnover_through_a_suspension_and_a_bonus_issue
    model: int_stock_days
    overrides:
      vars: {turnover_shares: float, weight_by: total, max_suspension_days: 1}
    given:
      - input: ref('int_calendar')
        format: sql
        rows: select date '2024-01-01' + (n::integer - 1) as trade_date, n::integer as day_index from range(1, 8) as days (n)
      - input: ref('int_universe_spans')
        rows: [{security_id: A, valid_from: 2024-01-02, valid_to: 2024-01-07}]
      - input: ref('int_priced_days')
        format: sql
        rows: |
          select
            'A' as security_id, 1 as first_day_index, date '2024-01-07' as delisted_on, true as has_traded,
            false as is_unweighted, day_index as traded_index, null::double as float_cap, *
          from (values
            (1, 2, false, 10::double, 100::double, 1000::double, null::double, 0.1::double, 1::double, null::double),
            (2, 5, true, 11, 100, 1100, 1000, 0.2, 1, 0.1),
            (5, 6, false, 6.6, 200, 1320, 1100, 0.3, 2, 0.2),
            (6, null, true, 6.6, 200, 1320, 1320, 0.4, 1.05, 0.05)
          ) as prices (
            day_index, next_day_index, follows_a_trade, close, total_shares, market_cap, last_weight_cap, turnover,
            price_adjustment, stock_return
          )
    expect:
      format: csv
      rows: |
        day_index,is_covered,is_trading,in_universe,market_cap,stock_return,one_day_return,turnover,market_weight,implied_split_ratio
        1,true,true,false,1000,,,0.1,,
        2,true,true,true,1100,0.1,0.1,0.2,,
        3,true,false,false,1100,0,,0,,
        4,false,false,false,1100,0,,0,,
        5,true,true,true,1320,0.2,,0.3,,2
        6,true,true,true,1320,0.05,0.05,0.4,1320,

  - name: market_return_is_weighted_by_yesterdays_cap
    model: market_returns
    given:
      - input: ref('int_calendar')
        rows: [{trade_date: 2024-01-02, risk_free_return: 0.0001}]
      - input: ref('int_stock_days')
        format: csv
        rows: |
          trade_date,market_weight,one_day_return,in_universe
          2024-01-02,300,0.02,true
          2024-01-02,100,-0.02,false
          2024-01-02,,0.5,true
    expect:
      rows: [{market_return: 0.01, risk_free_return: 0.0001, universe_size: 2}]
