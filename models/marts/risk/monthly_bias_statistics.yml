version: 2

models:
  - name: monthly_bias_statistics
    config:
      contract: {enforced: true}
    description: >
      One row per subject and period: whether the risk forecasts were the right size over 21 trading days. A window
      starts on every 7th day, and the sum of its daily returns is divided by the volatility forecast at its start.
    data_tests:
      - factormart.has_key:
          arguments: {columns: [subject_type, subject, period]}
    columns:
      - name: subject_type
        data_type: varchar
        description: >
          `factor`, `market`, `random_active`, `style_tenth`, `optimized_random`, `optimized_style`, `least_risk`,
          `specific_size_decile` or `specific_risk_decile`.
      - name: subject
        data_type: varchar
        description: >
          The factor, the trial portfolio (for `optimized_style`, its style), or the decile. Decile 01 holds the
          smallest stocks, or those of lowest forecast specific risk.
      - name: period
        data_type: varchar
        description: "{{ doc(\"risk_period\") }}"
      - name: first_date
        data_type: date
        description: The last day of the first window that ends in the period.
      - name: last_date
        data_type: date
        description: The last day of the last window that ends in the period.
      - name: day_count
        data_type: bigint
        description: Days of the period on which a window ended.
      - name: bias_statistic
        data_type: double
        description: The standard deviation of return over forecast. Above 1, risk was underestimated.
      - name: lower_bound
        data_type: double
        description: >
          1 - sqrt(2 / T), where T is 9/19 of `day_count`, as the windows overlap. A perfect forecast of normal
          returns is within the bounds 95% of the time.
      - name: upper_bound
        data_type: double
        description: 1 + sqrt(2 / T).
