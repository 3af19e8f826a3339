version: 2

models:
  - name: factor_returns
    config:
      contract: {enforced: true}
    description: >
      One row per trading day and factor: the regression of that day's excess returns on the previous day's
      exposures. An industry with no stock in the regression has no row, nor has a day with too few stocks.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [trade_date, factor], date_column: trade_date}
    columns:
      - name: trade_date
        data_type: date
        description: "{{ doc(\"trade_date\") }}"
      - name: factor
        data_type: varchar
        description: "{{ doc(\"risk_factor\") }}"
      - name: factor_type
        data_type: varchar
        description: "{{ doc(\"risk_factor_type\") }}"
      - name: factor_return
        data_type: double
        description: >
          The day's return to one unit of exposure, as a fraction. The country's is in excess of the risk-free
          return.
      - name: t_stat
        data_type: double
        description: The return over its standard error. NULL for an industry that is the only one.
      - name: variance_inflation
        data_type: double
        description: >
          How many times the estimate's variance grows because the factor overlaps others: for a style, all other
          factors; for the country or an industry, the styles.
