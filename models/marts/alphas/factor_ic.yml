version: 2

models:
  - name: factor_ic
    description: >
      Each factor's correlation with the total return that followed, over the day's universe. One row per
      month, factor and horizon that has ended. This table looks forward, so build no factor on it.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [month_end, factor, horizon_months]}
    columns:
      - name: month_end
        description: The day of the factor's values. The returns come after it.
      - name: factor
        description: An alpha, a style, a signal or a factor of your own, as named in factor_catalog.
      - name: horizon_months
        description: The months of return, 1, 3, 6 or 12.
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
