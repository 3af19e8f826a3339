version: 2

# No data tests: the keys and values are those of the wide marts, which are tested.
models:
  - name: exposures_long
    config:
      contract: {enforced: true}
    description: One row per stock, trading day and style that has a value. The table `exposures`, turned long.
    columns:
      - &security_id {name: security_id, data_type: varchar, description: '{{ doc("security_id") }}'}
      - &trade_date {name: trade_date, data_type: date, description: '{{ doc("trade_date") }}'}
      - name: factor
        data_type: varchar
        description: The style, as in `factor_catalog.factor`.
      - name: value
        data_type: double
        description: The exposure, in standard deviations from the cap-weighted market.

  - name: descriptors_long
    config:
      contract: {enforced: true}
    description: One row per stock, trading day and descriptor that has a value. The table `descriptors`, turned long.
    columns:
      - *security_id
      - *trade_date
      - name: factor
        data_type: varchar
        description: The descriptor, in upper case as in `factor_catalog.factor`.
      - name: value
        data_type: double
        description: The descriptor in its own unit, neither clipped nor standardized.

  - name: alpha_factors_long
    config:
      contract: {enforced: true}
    description: One row per stock, month and alpha factor that has a value. The table `alpha_factors`, turned long.
    columns:
      - *security_id
      - name: month_end
        data_type: date
        description: The month's last trading day, or the latest day of the running month.
      - name: factor
        data_type: varchar
        description: The alpha factor, as in `factor_catalog.factor`.
      - name: value
        data_type: double
        description: The factor in its own unit, neither clipped nor standardized.
