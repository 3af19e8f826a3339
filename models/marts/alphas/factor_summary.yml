version: 2

models:
  - name: factor_summary
    description: >
      Whether each factor has worked, over the whole history. One row per factor. This table looks forward, so
      build no factor on it.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [factor]}
    columns:
      - name: factor
        description: An alpha, a style, a signal or a factor of your own, as named in factor_catalog.
      - name: kind
        description: As in factor_catalog, such as alpha or style.
      - name: family
        description: As in factor_catalog.
      - name: expected_direction
        description: 1 if high values should do well, -1 if badly. No other column is flipped by it.
      - name: month_count
        description: Months with a one-month rank IC. 0 for a factor with no data.
      - name: hit_rate
        description: The share of those months in which the rank IC was above 0.
      - name: top_minus_bottom
        description: Mean monthly return of the highest quantile that has stocks, less the lowest's.
      - name: rank_autocorrelation
        description: Mean correlation of the factor's ranks with those of a month before.
      - name: coverage
        description: Mean share of the universe with a value, over the months evaluated.
      - name: mean_ic
        description: Mean one-month IC.
      - name: ic_ir
        description: Mean one-month IC over its standard deviation. Monthly, not yearly.
      - name: ic_t_stat
        description: t-statistic of mean_ic.
      - name: mean_rank_ic
        description: Mean one-month rank IC.
      - name: rank_ic_ir
        description: Mean one-month rank IC over its standard deviation. Monthly, not yearly.
      - name: rank_ic_t_stat
        description: t-statistic of mean_rank_ic.
      - name: mean_neutral_ic
        description: Mean one-month IC without industry and size.
      - name: neutral_ic_t_stat
        description: t-statistic of mean_neutral_ic.
      - name: mean_neutral_rank_ic
        description: Mean one-month rank IC without industry and size.
      - name: neutral_rank_ic_t_stat
        description: t-statistic of mean_neutral_rank_ic.
      - name: mean_ic_3m
        description: Mean 3-month IC.
      - name: ic_t_stat_3m
        description: Newey-West t-statistic of mean_ic_3m, with 2 lags.
      - name: mean_rank_ic_3m
        description: Mean 3-month rank IC.
      - name: rank_ic_t_stat_3m
        description: Newey-West t-statistic of mean_rank_ic_3m, with 2 lags.
      - name: mean_ic_6m
        description: Mean 6-month IC.
      - name: ic_t_stat_6m
        description: Newey-West t-statistic of mean_ic_6m, with 5 lags.
      - name: mean_rank_ic_6m
        description: Mean 6-month rank IC.
      - name: rank_ic_t_stat_6m
        description: Newey-West t-statistic of mean_rank_ic_6m, with 5 lags.
      - name: mean_ic_12m
        description: Mean 12-month IC.
      - name: ic_t_stat_12m
        description: Newey-West t-statistic of mean_ic_12m, with 11 lags.
      - name: mean_rank_ic_12m
        description: Mean 12-month rank IC.
      - name: rank_ic_t_stat_12m
        description: Newey-West t-statistic of mean_rank_ic_12m, with 11 lags.
