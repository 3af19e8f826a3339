version: 2

models:
  - name: factor_daily_ic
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
        description: The trading day of the factor's values. The returns start at its close.
      - &factor
        name: factor
        description: As named in factor_catalog.
      - &horizon_days
        name: horizon_days
        description: The trading days of return, 1, 5, 10 or 20.
      - name: stock_count
        description: Universe stocks that have a value.
      - name: ic
        description: Pearson correlation of the raw factor with the return.
      - name: rank_ic
        description: Spearman correlation. Ties share their mean rank.
      - name: neutral_ic
        description: As ic, after the factor is clipped and industry and size are regressed out of it.
      - name: neutral_rank_ic
        description: As rank_ic, after the factor is clipped and industry and size are regressed out of it.
      - name: last_day_rank_ic
        description: Spearman correlation with the return of the horizon's last day alone.
      - name: rank_autocorrelation
        description: Correlation of the factor's ranks with those of horizon_days before.

  - name: factor_daily_quantile_returns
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
        description: From 1 (the lowest values) to 5. Ties share a quantile, which can leave another empty.
      - name: stock_count
        description: Stocks in the quantile.
      - name: mean_return
        description: Their equal-weighted total return over the whole horizon, before costs.
      - name: turnover
        description: The share of them that were not in this quantile horizon_days before.

  - name: factor_decay
    description: >
      How quickly each factor's information fades, over the whole history. One row per factor and horizon of
      factor_daily_ic. This table looks forward, so build no factor on it.
    columns:
      - *factor
      - *horizon_days
      - name: mean_ic
        description: Mean IC with the return over the whole horizon.
      - name: mean_rank_ic
        description: Mean rank IC with that return.
      - name: rank_ic_ir
        description: Mean rank IC over its standard deviation. Not yearly.
      - name: rank_ic_t_stat
        description: Newey-West t-statistic of mean_rank_ic, with horizon_days - 1 lags.
      - name: mean_neutral_rank_ic
        description: Mean rank IC without industry and size.
      - name: day_count
        description: Days with a rank IC.
      - name: last_day_rank_ic
        description: Mean rank IC with the return of the horizon's last day alone, which is what the factor has left then.
      - name: top_minus_bottom
        description: Mean return over the horizon of the highest quantile that has stocks, less the lowest's.
      - name: top_turnover
        description: Mean share of that highest quantile's stocks that were not in it horizon_days before.
      - name: rank_autocorrelation
        description: Mean correlation of the factor's ranks with those of horizon_days before.
      - name: coverage
        description: Mean share of the universe with a value, over the days evaluated.
