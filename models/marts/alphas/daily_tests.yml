version: 2

models:
  - name: factor_daily_ic
    config:
      contract: {enforced: true}
    description: >
      Each factor's correlation with the total return of the next trading days, over the day's universe. One row per
      day, factor and horizon that has ended, for the signals and the factors in the setting daily_factors. This table
      looks forward, so build no factor on it.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [formed_on, factor, horizon_days]}
    columns:
      - &formed_on
        name: formed_on
        data_type: date
        description: The trading day of the factor's values. The returns start at its close.
      - &factor
        name: factor
        data_type: varchar
        description: As named in factor_catalog.
      - &horizon_days
        name: horizon_days
        data_type: integer
        description: The trading days of return, 1, 5, 10 or 20.
      - name: stock_count
        data_type: integer
        description: Universe stocks that have a value.
      - name: ic
        data_type: double
        description: Pearson correlation of the raw factor with the return.
      - name: rank_ic
        data_type: double
        description: Spearman correlation. Ties share their mean rank.
      - name: neutral_ic
        data_type: double
        description: As ic, after the factor is clipped and industry and size are regressed out of it.
      - name: neutral_rank_ic
        data_type: double
        description: As rank_ic, after the factor is clipped and industry and size are regressed out of it.
      - name: last_day_rank_ic
        data_type: double
        description: Spearman correlation with the return of the horizon's last day alone.
      - name: rank_autocorrelation
        data_type: double
        description: Correlation of the factor's ranks with those of horizon_days before.

  - name: factor_daily_quantile_returns
    config:
      contract: {enforced: true}
    description: >
      The return of the universe's stocks over the next trading days, in fifths by each factor. One row per day,
      factor, horizon and quantile that has a stock. This table looks forward, so build no factor on it.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [formed_on, factor, horizon_days, quantile]}
    columns:
      - *formed_on
      - *factor
      - *horizon_days
      - name: quantile
        data_type: integer
        description: From 1 (the lowest values) to 5. Ties share a quantile, which can leave another empty.
      - name: stock_count
        data_type: integer
        description: Stocks in the quantile.
      - name: mean_return
        data_type: double
        description: Their equal-weighted total return over the whole horizon, before costs.
      - name: turnover
        data_type: double
        description: The share of them that were not in this quantile horizon_days before.

  - name: factor_decay
    config:
      contract: {enforced: true}
    description: >
      How quickly each factor's information fades, over the whole history. One row per factor and horizon of
      factor_daily_ic. This table looks forward, so build no factor on it.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [factor, horizon_days]}
    columns:
      - *factor
      - *horizon_days
      - name: mean_ic
        data_type: double
        description: Mean IC with the return over the whole horizon.
      - name: mean_rank_ic
        data_type: double
        description: Mean rank IC with that return.
      - name: rank_ic_ir
        data_type: double
        description: Mean rank IC over its standard deviation. Not yearly.
      - name: rank_ic_t_stat
        data_type: double
        description: Newey-West t-statistic of mean_rank_ic, with horizon_days - 1 lags.
      - name: mean_neutral_rank_ic
        data_type: double
        description: Mean rank IC without industry and size.
      - name: day_count
        data_type: bigint
        description: Days with a rank IC.
      - name: last_day_rank_ic
        data_type: double
        description: Mean rank IC with the return of the horizon's last day alone, which is what the factor has left then.
      - name: top_minus_bottom
        data_type: double
        description: Mean return over the horizon of the highest quantile that has stocks, less the lowest's.
      - name: top_turnover
        data_type: double
        description: Mean share of that highest quantile's stocks that were not in it horizon_days before.
      - name: rank_autocorrelation
        data_type: double
        description: Mean correlation of the factor's ranks with those of horizon_days before.
      - name: coverage
        data_type: double
        description: Mean share of the universe with a value, over the days evaluated.
