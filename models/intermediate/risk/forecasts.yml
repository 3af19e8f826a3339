version: 2

# A Python model cannot call var(), so its settings come through `meta`. market_returns has a row for each
# day, and so tells it which days to forecast; int_calendar gives the days of their history.
models:
  - name: int_market_exposures
    description: >
      One row per trading day and factor to which some stock is exposed, with the cap-weighted estimation
      universe's exposure.

  - name: int_faulty_days
    description: One row per day whose regression is so noisy that the forecasts leave it out.

  - name: int_factor_forecasts
    description: >
      One row per trading day and unordered pair of factors: their daily covariance before the regime multiplier,
      with the Newey-West terms and without.
    config:
      materialized: incremental_by_date
      meta:
        date_column: trade_date
        split_by: day
        row_cost: 0.25
        compressed_numbers: []
        lookback: {market_returns: 0, int_calendar: all, factor_returns: all, int_market_exposures: all}
        settings:
          risk_horizon: "{{ var('risk_horizon') }}"
          risk_min_history: "{{ var('risk_min_history') }}"
          newey_west: "{{ var('newey_west') }}"
          eigenfactor_adjustment: "{{ var('eigenfactor_adjustment') }}"

  - name: int_specific_forecasts
    description: >
      One row per stock and trading day: its daily specific volatility before the regime multiplier, with the
      Newey-West terms and without.
    config:
      materialized: incremental_by_date
      meta:
        date_column: trade_date
        split_by: day
        row_cost: 0.6
        compressed_numbers: []
        lookback:
          market_returns: 0
          exposures: 0
          int_market_exposures: 0
          # Four half-lives or a year, and the lags. The quartiles' year ended up to 21 days ago.
          specific_returns: &history
            days: >
              select max(greatest(4 * specific_half_life, 252) + greatest(specific_lags, 21))
              from {{ target.schema }}_seeds.risk_parameters where horizon = '{{ var('risk_horizon') }}'
          int_calendar: *history
        settings:
          risk_horizon: "{{ var('risk_horizon') }}"
          risk_min_history: "{{ var('risk_min_history') }}"
          newey_west: "{{ var('newey_west') }}"
          structural_blend: "{{ var('structural_blend') }}"
          specific_shrinkage: "{{ var('specific_shrinkage') }}"

  - name: int_specific_scores
    description: One row per trading day and size decile, with sums of its specific returns over their forecasts.

  - name: int_risk_days
    description: >
      One row per trading day with a forecast: the two volatility regime multipliers, and the market's cap and
      yearly variance.

  - name: int_trial_scores
    description: >
      One row per horizon, last day of a window and subject of the bias statistics: the count, sum and sum of
      squares of returns over forecasts.
    config:
      materialized: incremental_by_date
      meta:
        date_column: trade_date
        split_by: day
        row_cost: 0.25
        lookback:
          int_calendar: 21
          exposures: 21
          int_market_exposures: 21
          factor_covariance: 21
          specific_risk: 21
          factor_returns: 21
          int_price_descriptors: 21

  - name: int_style_checks
    description: >
      One row per style and 21st trading day: its correlation with itself 21 days before, its variance inflation,
      and the factors that explain most of it.
    config:
      materialized: incremental_by_date
      meta:
        date_column: trade_date
        split_by: day
        row_cost: 0.02
        lookback: {int_calendar: 21, exposures: 21, int_market_exposures: 21}

  - name: int_risk_findings
    description: One row per finding about the risk model or the portfolios, in the columns of `data_issues`.
