version: 2

models:
  - name: factor_diagnostics
    config:
      contract: {enforced: true}
    description: >
      One row per factor and period: how much it moved, and how well it is measured.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [factor, period]}
      - factormart.is_finite
    columns:
      - name: factor
        data_type: varchar
        description: "{{ doc(\"risk_factor\") }}"
      - name: factor_type
        data_type: varchar
        description: "{{ doc(\"risk_factor_type\") }}"
      - name: period
        data_type: varchar
        description: "{{ doc(\"risk_period\") }}"
      - name: first_date
        data_type: date
        description: The period's first day with a return.
      - name: last_date
        data_type: date
        description: The period's last day with a return.
      - name: day_count
        data_type: bigint
        description: Days with a return in the period.
      - name: yearly_return
        data_type: double
        description: The mean daily return times 252.
      - name: yearly_volatility
        data_type: double
        description: The standard deviation of daily returns times the root of 252.
      - name: mean_abs_t_stat
        data_type: double
        description: The mean absolute t-statistic.
      - name: significant_share
        data_type: double
        description: The share of days with a t-statistic beyond 2 either way.
      - name: variance_inflation
        data_type: double
        description: The mean of `factor_returns.variance_inflation`.
      - name: exposure_stability
        data_type: double
        description: >
          The mean weighted correlation of the universe's exposures with those 21 trading days before. Styles
          only.
