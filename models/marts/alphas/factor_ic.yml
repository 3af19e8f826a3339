version: 2

models:
  - name: factor_ic
    config:
      contract: {enforced: true}
    description: >
      Each factor's correlation with the total return that followed, over the day's universe. One row per
      month, factor and horizon that has ended. This table looks forward, so build no factor on it.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [month_end, factor, horizon_months]}
    columns:
      - name: month_end
        data_type: date
        description: The day of the factor's values. The returns come after it.
      - name: factor
        data_type: varchar
        description: An alpha, a style, a signal or a factor of your own, as named in factor_catalog.
      - name: horizon_months
        data_type: integer
        description: The months of return, 1, 3, 6 or 12.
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
