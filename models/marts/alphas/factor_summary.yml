version: 2

models:
  - name: factor_summary
    config:
      contract: {enforced: true}
    description: >
      Whether each factor has worked, over the whole history. One row per factor. This table looks forward, so
      build no factor on it.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [factor]}
    columns:
      - name: factor
        data_type: varchar
        description: An alpha, a style, a signal or a factor of your own, as named in factor_catalog.
      - name: kind
        data_type: varchar
        description: As in factor_catalog, such as alpha or style.
      - name: family
        data_type: varchar
        description: As in factor_catalog.
      - name: expected_direction
        data_type: integer
        description: 1 if high values should do well, -1 if badly. No other column is flipped by it.
      - name: month_count
        data_type: bigint
        description: Months with a one-month rank IC. 0 for a factor with no data.
      - name: hit_rate
        data_type: double
        description: The share of those months in which the rank IC was above 0.
      - name: top_minus_bottom
        data_type: double
        description: Mean monthly return of the highest quantile that has stocks, less the lowest's.
      - name: rank_autocorrelation
        data_type: double
        description: Mean correlation of the factor's ranks with those of a month before.
      - name: coverage
        data_type: double
        description: Mean share of the universe with a value, over the months evaluated.
      - name: mean_ic
        data_type: double
        description: Mean one-month IC.
      - name: ic_ir
        data_type: double
        description: Mean one-month IC over its standard deviation. Monthly, not yearly.
      - name: ic_t_stat
        data_type: double
        description: t-statistic of mean_ic.
      - name: mean_rank_ic
        data_type: double
        description: Mean one-month rank IC.
      - name: rank_ic_ir
        data_type: double
        description: Mean one-month rank IC over its standard deviation. Monthly, not yearly.
      - name: rank_ic_t_stat
        data_type: double
        description: t-statistic of mean_rank_ic.
      - name: mean_neutral_ic
        data_type: double
        description: Mean one-month IC without industry and size.
      - name: neutral_ic_t_stat
        data_type: double
        description: t-statistic of mean_neutral_ic.
      - name: mean_neutral_rank_ic
        data_type: double
        description: Mean one-month rank IC without industry and size.
      - name: neutral_rank_ic_t_stat
        data_type: double
        description: t-statistic of mean_neutral_rank_ic.
      - name: mean_ic_3m
        data_type: double
        description: Mean 3-month IC.
      - name: ic_t_stat_3m
        data_type: double
        description: Newey-West t-statistic of mean_ic_3m, with 2 lags.
      - name: mean_rank_ic_3m
        data_type: double
        description: Mean 3-month rank IC.
      - name: rank_ic_t_stat_3m
        data_type: double
        description: Newey-West t-statistic of mean_rank_ic_3m, with 2 lags.
      - name: mean_ic_6m
        data_type: double
        description: Mean 6-month IC.
      - name: ic_t_stat_6m
        data_type: double
        description: Newey-West t-statistic of mean_ic_6m, with 5 lags.
      - name: mean_rank_ic_6m
        data_type: double
        description: Mean 6-month rank IC.
      - name: rank_ic_t_stat_6m
        data_type: double
        description: Newey-West t-statistic of mean_rank_ic_6m, with 5 lags.
      - name: mean_ic_12m
        data_type: double
        description: Mean 12-month IC.
      - name: ic_t_stat_12m
        data_type: double
        description: Newey-West t-statistic of mean_ic_12m, with 11 lags.
      - name: mean_rank_ic_12m
        data_type: double
        description: Mean 12-month rank IC.
      - name: rank_ic_t_stat_12m
        data_type: double
        description: Newey-West t-statistic of mean_rank_ic_12m, with 11 lags.
