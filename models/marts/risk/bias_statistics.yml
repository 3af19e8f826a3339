version: 2

models:
  - name: bias_statistics
    config:
      contract: {enforced: true}
    description: >
      One row per subject and period: whether the risk forecasts were the right size. Each day's return is divided
      by the volatility forecast at the close before.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [subject_type, subject, period]}
      - factormart.is_finite
    columns:
      - name: subject_type
        data_type: varchar
        description: >
          `factor`, `market`, `random_long_only`, `random_long_short`, `minimum_variance` or
          `specific_size_decile`.
      - name: subject
        data_type: varchar
        description: >
          The factor, the trial portfolio (`minimum_variance_01` is the fully invested one), or the size decile
          (`size_decile_01` holds the smallest stocks).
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
      - name: bias_statistic
        data_type: double
        description: The standard deviation of return over forecast. Above 1, risk was underestimated.
      - name: lower_bound
        data_type: double
        description: >
          1 - sqrt(2 / day_count). A perfect forecast of normal returns is within the bounds 95% of the time.
      - name: upper_bound
        data_type: double
        description: 1 + sqrt(2 / day_count).
