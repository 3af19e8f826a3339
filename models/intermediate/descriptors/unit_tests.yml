unit_tests:
  - name: volatility_and_momentum_weigh_recent_days_more
    model: int_price_descriptors
    overrides:
      vars: {
        dastd_window: 3, dastd_half_life: 1, dastd_min_observations: 2,
        rstr_window: 2, rstr_lag: 1, rstr_half_life: 1, rstr_min_observations: 2,
      }
    given:
      - input: ref('int_daily_returns')
        format: sql
        rows: |
          select
            'A' as security_id, date '2023-12-31' + day_index as trade_date, day_index - 1 as days_priced_before,
            day_index as day_number, true as is_covered, true as is_trading, true as in_universe,
            1::double as market_cap, 1::double as weight_cap, 0::double as turnover,
            0::double as stock_return, 0::double as one_day_return, 0::double as market_excess_return, *
          from (values (1, 0.01::double, null), (2, 0.03, 0.01::double), (3, null, 0.04), (4, -0.01, -0.02))
            as days (day_index, excess_return, excess_log_return)
    # Two returns with weights p and q deviate by their distance times sqrt(pq): 0.02 sqrt(2/9), 0.04 sqrt(4/25).
    # RSTR on day 4 skips that day: (2 x 0.04 + 0.01) / 3.
    expect:
      format: csv
      rows: |
        trade_date,dastd,rstr
        2024-01-01,,
        2024-01-02,0.00942809,
        2024-01-03,0.00942809,
        2024-01-04,0.016,0.03

  - name: turnover_needs_a_whole_window_and_a_trade
    model: int_price_descriptors
    overrides:
      vars: {days_per_month: 1}
    given:
      - input: ref('int_daily_returns')
        format: sql
        rows: |
          select
            'A' as security_id, date '2023-12-31' + day_index as trade_date, day_index - 1 as days_priced_before,
            day_index as day_number,
            day_index in (2, 11, 12, 13, 14) as is_covered, true as is_trading, true as in_universe,
            1::double as market_cap, 1::double as weight_cap,
            0::double as stock_return, 0::double as one_day_return, 0::double as market_excess_return,
            0::double as excess_return, 0::double as excess_log_return,
            case day_index when 11 then 0 when 12 then 2 when 13 then null else 1 end::double as turnover
          from (select range::integer as day_index from range(1, 15))
    # ln(2/3) on day 11, ln 2 on day 12. The unknown turnover of day 13 spoils each window that holds it.
    expect:
      format: csv
      rows: |
        trade_date,stom,stoq,stoa
        2024-01-02,0,,
        2024-01-11,,-0.40546511,
        2024-01-12,0.69314718,0,0
        2024-01-13,,,
        2024-01-14,0,,

  - name: ratios_leverage_and_forward_yield
    model: int_descriptors
    overrides:
      vars: {cash_earnings: operating_cash_flow}
    given:
      - input: ref('int_calendar')
        rows: [{trade_date: 2023-10-19}]
      - input: ref('int_price_descriptors')
        format: sql
        rows: |
          select unnest(['firm', 'bank', 'insolvent']) as security_id, date '2023-10-19' as trade_date,
            1000::double as market_cap
      - input: ref('int_reported_figures')
        format: csv
        rows: |
          security_id,valid_from,net_income,cash_flow,common_equity,preferred_equity,long_term_debt,current_liabilities,total_liabilities,total_assets
          firm,2023-04-01,50,80,400,20,180,300,999,960
          firm,2023-10-20,1,1,1,1,1,1,1,1
          bank,2023-04-01,100,,900,0,,,9000,10000
          insolvent,2023-04-01,-200,-10,-100,0,50,,300,200
      - input: ref('int_forecasts')
        format: csv
        rows: |
          security_id,valid_from,this_year_end,this_year_income,next_year_income
          firm,2023-09-01,2023-12-31,60,110
          bank,2023-09-01,2023-12-31,120,
    # 73 days are left in the year, so EPFWD is (0.2 x 60 + 0.8 x 110) / 1000.
    expect:
      format: csv
      rows: |
        security_id,lncap,btop,etop,cetop,epfwd,mlev,dtoa,blev
        firm,6.90775528,0.4,0.05,0.08,0.1,1.2,0.5,1.5
        bank,6.90775528,0.9,0.1,,0.12,,0.9,
        insolvent,6.90775528,-0.1,-0.2,-0.01,,1.05,1.5,
