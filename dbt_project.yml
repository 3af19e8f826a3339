name: factormart
version: "0.1.0"
profile: factormart
require-dbt-version: [">=1.11.0", "<1.12.0"]

test-paths: [tests/dbt]

flags:
  send_anonymous_usage_stats: false
  # Bad input stops the build before any table changes.
  skip_nodes_if_on_run_start_fails: true

on-run-start:
  - "{{ factormart.prepare_build() }}"

on-run-end:
  - "{{ factormart.evaluate_own_factors(results) }}"

# Every setting, with its default. docs/settings.md says what each one means.
vars:
  methodology: 2013
  source_layout: null
  input_repairs: true
  risk_free_rate: 0.04
  turnover_shares: float
  weight_by: total
  cash_earnings: operating_cash_flow
  estimation_index: null
  benchmark_index: null
  beta_index: null
  memory_limit: 4GB

  # Price descriptors, in trading days
  beta_window: 252
  beta_half_life: 63
  beta_min_observations: 63
  dastd_window: 252
  dastd_half_life: 42
  dastd_min_observations: 63
  rstr_window: 504
  rstr_lag: 21
  rstr_half_life: 126
  rstr_min_observations: 126
  cmra_months: 12
  days_per_month: 21
  max_suspension_days: 252

  # Listings, statements and estimates, in calendar days and fiscal years
  min_listing_days: 90
  statement_stale_days: 550
  yearly_stale_days: 730
  estimate_stale_days: 180
  growth_years: 5
  growth_min_years: 3

  # Cross-sections
  clip_mads: 5.0
  clip_stdevs: 3.0
  min_cross_section: 10

  # Signals and further styles
  signal_stale_days: 45
  extra_styles: null
  style_models: null
  daily_factors: null

  # Risk model
  risk_horizon: short
  risk_min_history: 126
  newey_west: true
  eigenfactor_adjustment: true
  volatility_regime: true
  structural_blend: true
  specific_shrinkage: true

models:
  factormart:
    staging:
      +schema: staging
      +materialized: compared_by_date
      wind: {+materialized: ephemeral}
      tushare: {+materialized: ephemeral}
      mapped: {+materialized: ephemeral}
    intermediate:
      +schema: intermediate
      +materialized: incremental_by_date
    marts:
      +materialized: incremental_by_date
      +persist_docs: {relation: true, columns: true}

seeds:
  factormart:
    +schema: seeds

# They check this project's SQL, and have no place in a project that installs it as a package.
unit_tests:
  factormart:
    +enabled: "{{ (target.profile_name == 'factormart') | as_bool }}"
