version: 2

models:
  - name: portfolio_risk_contributions
    config:
      contract: {enforced: true}
    description: >
      One row per portfolio or index, trading day with a forecast, and factor, with one more for specific risk.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [portfolio_id, trade_date, factor], date_column: trade_date}
      - factormart.is_finite:
          arguments: {date_column: trade_date}
    columns:
      - name: portfolio_id
        data_type: varchar
        description: "{{ doc(\"portfolio_id\") }}"
      - name: trade_date
        data_type: date
        description: "{{ doc(\"trade_date\") }}"
      - name: factor
        data_type: varchar
        description: A factor, or `specific`.
      - name: factor_type
        data_type: varchar
        description: >
          `country`, `industry`, `style` or `specific`.
      - name: risk_contribution
        data_type: double
        description: >
          The exposure times the factor's covariance with the portfolio, over total risk. A day's rows add up to
          `portfolio_risk.total_risk`.
      - name: tracking_error_contribution
        data_type: double
        description: The same for active exposures. A day's rows add up to `portfolio_risk.tracking_error`.
