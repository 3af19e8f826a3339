unit_tests:
  - name: a_per_share_forecast_takes_the_shares_of_its_own_day
    model: int_estimates
    given:
      - input: ref('stg_estimates')
        format: csv
        rows: |
          security_id,estimated_on,horizon,period_end,eps_mean,net_income_mean
          A,2024-01-06,year,2024-12-31,2,
          A,2024-01-08,year,2024-12-31,1.1,
          A,2024-01-08,year,2025-12-31,,300
      - input: ref('int_codes')
        rows: []
      - input: ref('int_calendar')
        rows: [{trade_date: 2024-01-05}, {trade_date: 2024-01-08}]
      - input: ref('int_stock_days')
        rows:
          - {security_id: A, trade_date: 2024-01-05, total_shares: 100}
          - {security_id: A, trade_date: 2024-01-08, total_shares: 200}
      - input: ref('int_splits')
        rows: [{security_id: A, ex_date: 2024-01-08, split_factor: 2}]
      - input: ref('stg_shares')
        rows: []
    expect:
      format: csv
      rows: |
        known_from,year_label,net_income_mean,eps_mean
        2024-01-07,2024,200,2
        2024-01-09,2024,220,2.2
        2024-01-09,2025,300,3

  - name: forecasts_roll_over_and_go_stale
    model: int_forecasts
    given:
      - input: ref('int_estimates')
        format: csv
        rows: |
          security_id,horizon,period_end,year_label,estimated_on,known_from,fresh_until,net_income_mean,growth_mean
          A,year,2023-12-31,2023,2023-11-01,2023-11-02,2024-04-29,25,
          A,year,2024-12-31,2024,2023-11-01,2023-11-02,2024-04-29,60,0.4
          A,long_term,,,2023-12-01,2023-12-02,2024-05-29,,0.12
      - input: ref('int_reported_figures')
        format: csv
        rows: |
          security_id,valid_from,last_year_end,last_year_net_income
          A,2023-03-21,2022-12-31,-50
          A,2024-03-21,2023-12-31,30
    # EGRSF is (25 + 50) / 50 until 2023 is reported, then the growth_mean of 2024.
    expect:
      format: csv
      rows: |
        valid_from,this_year_end,this_year_income,next_year_income,egrlf,egrsf
        2023-03-21,,,,,
        2023-11-02,2023-12-31,25,60,,1.5
        2023-12-02,2023-12-31,25,60,0.12,1.5
        2024-01-01,2024-12-31,60,,0.12,1.5
        2024-03-21,2024-12-31,60,,0.12,0.4
        2024-04-30,,,,0.12,
        2024-05-30,,,,,
