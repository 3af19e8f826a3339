unit_tests:
  - name: statements_count_from_the_day_after_and_per_base_share
    model: int_filings
    given:
      - input: ref('stg_financials')
        format: csv
        rows: |
          security_id,period_end,announced_on,fiscal_quarter,eps_ytd,shares_outstanding
          A,2022-12-31,2023-03-20,,1.0,100
          A,2023-06-30,,,0.3,200
          A,2023-12-31,2023-12-31,,0.7,200
          A,2024-09-30,2024-10-25,1,0.2,0
      - input: ref('int_codes')
        rows: []
      - input: ref('int_securities')
        rows: [{security_id: A, first_priced_on: 2020-01-02}]
      - input: ref('int_splits')
        rows: [{security_id: A, ex_date: 2023-03-01, split_factor: 2}]
    expect:
      format: csv
      rows: |
        period_index,fiscal_quarter,known_from,eps_ytd,shares_outstanding,moves_year_end
        8092,4,2023-03-21,2.0,100,false
        8094,2,2023-09-01,0.6,100,false
        8096,4,2024-04-30,1.4,100,false
        8099,1,2024-10-26,0.4,,true

  - name: a_restatement_replaces_only_the_figures_that_it_has
    model: int_period_versions
    given:
      - input: ref('int_filings')
        format: csv
        rows: |
          security_id,filing_number,period_index,announced_on,known_from,revenue_ytd,total_assets
          A,1,4,2023-03-20,2023-03-21,100,500
          A,2,4,2023-08-20,2023-08-21,90,
      - input: ref('int_statement_repairs')
        rows: []
    expect:
      format: csv
      rows: |
        known_from,revenue_ytd,total_assets
        2023-03-21,100,500
        2023-08-21,90,500

  - name: ttm_on_both_bases_follows_a_restated_piece
    model: int_periods
    given:
      - input: ref('int_period_versions')
        format: csv
        rows: |
          security_id,period_index,fiscal_quarter,known_from,revenue_ytd,net_income_qtr
          A,2,2,2022-08-20,40,1
          A,3,3,2022-10-20,70,2
          A,4,4,2023-03-20,100,3
          A,5,1,2023-04-20,30,4
          A,6,2,2023-08-20,55,5
          A,2,2,2023-09-01,45,1
    # The half year is 100 + 55 - 40, then - 45. The first quarter lacks its year-ago piece.
    expect:
      format: csv
      rows: |
        period_index,known_from,revenue_ttm,net_income_ttm
        2,2022-08-20,,
        3,2022-10-20,,
        4,2023-03-20,100,
        5,2023-04-20,,10
        6,2023-08-20,115,14
        2,2023-09-01,,
        3,2023-09-01,,
        4,2023-09-01,100,
        5,2023-09-01,,10
        6,2023-09-01,110,14

  - name: each_figure_comes_from_its_latest_period
    model: int_cne5_statements
    given:
      - input: ref('int_periods')
        format: csv
        rows: |
          security_id,period_index,fiscal_quarter,period_end,known_from,has_net_income,net_income_ttm,common_equity,preferred_equity
          A,4,4,2022-12-31,2023-03-21,true,100,500,30
          A,5,1,2023-03-31,2023-04-21,true,110,,
          A,6,2,2023-06-30,2023-08-21,true,,520,
          A,4,4,2022-12-31,2023-09-02,true,90,480,30
          A,5,1,2023-03-31,2023-09-02,true,100,,
          A,6,2,2023-06-30,2023-09-02,true,,520,
    # With no TTM for the half year, the full year stands in, and not the older first quarter.
    expect:
      format: csv
      rows: |
        known_from,net_income,net_income_period_end,common_equity,preferred_equity
        2023-03-21,100,2022-12-31,500,30
        2023-04-21,110,2023-03-31,500,30
        2023-08-21,100,2022-12-31,520,0
        2023-09-02,90,2022-12-31,520,0

  - name: only_the_last_five_fiscal_years_count
    model: int_fiscal_years
    overrides:
      vars: {growth_years: 5}
    given:
      - input: ref('int_periods')
        format: csv
        rows: |
          security_id,period_index,fiscal_quarter,period_end,known_from,revenue_ttm,eps_ttm,shares_outstanding
          A,8072,4,2017-12-31,2022-03-01,9000,90,10
          A,8084,4,2020-12-31,2021-03-01,100,-3,10
          A,8088,4,2021-12-31,2022-03-01,200,-2,10
          A,8092,4,2022-12-31,2023-03-01,600,-1,20
    expect:
      format: csv
      rows: |
        known_from,fiscal_year,sales_per_share,earnings_per_share
        2021-03-01,2021,10,-3
        2022-03-01,2018,900,90
        2022-03-01,2021,10,-3
        2022-03-01,2022,20,-2
        2023-03-01,2018,,
        2023-03-01,2021,10,-3
        2023-03-01,2022,20,-2
        2023-03-01,2023,30,-1

  - name: growth_is_the_slope_over_the_mean_absolute_value
    model: int_yearly_growth
    overrides:
      vars: {growth_min_years: 3}
    given:
      - input: ref('int_fiscal_years')
        format: sql
        rows: |
          select
            'A' as security_id, make_date(known_in, 3, 1) as known_from, fiscal_year::double as fiscal_year,
            make_date(fiscal_year, 12, 31) as period_end, true as is_reported, 1::double as net_income,
            sales::double as sales_per_share, earnings::double as earnings_per_share
          from (values
            (2021, 2020, 10, -3),
            (2022, 2017, 900, 90), (2022, 2020, 10, -3), (2022, 2021, 20, -2),
            (2023, 2017, null, null), (2023, 2020, 10, -3), (2023, 2021, 20, -2), (2023, 2022, 30, -1)
          ) as years (known_in, fiscal_year, sales, earnings)
    # In 2023, sales per share are 10, 20, 30 and the narrowing losses -3, -2, -1.
    # In 2022 the slopes are -6180/26 and -646/26, over means of 310 and 95/3.
    expect:
      format: csv
      rows: |
        known_from,sgro,egro
        2021-03-01,,
        2022-03-01,-0.76674938,-0.78461538
        2023-03-01,0.5,0.5

  - name: figures_go_stale
    model: int_reported_figures
    overrides:
      vars: {statement_stale_days: 550, yearly_stale_days: 730}
    given:
      - input: ref('int_cne5_statements')
        rows: [{security_id: A, known_from: 2021-03-21, net_income: 5, net_income_period_end: 2020-12-31}]
      - input: ref('int_yearly_growth')
        rows: [{security_id: A, known_from: 2021-03-21, sgro: 0.1, sgro_period_end: 2020-12-31}]
      - input: ref('int_statement_findings')
        rows: []
    expect:
      format: csv
      rows: |
        valid_from,net_income,sgro
        2021-03-21,5,0.1
        2022-07-05,,0.1
        2023-01-01,,
