version: 2

exposures:
  - name: report
    label: The HTML report
    type: dashboard
    description: >
      The page that `factormart report` writes: factor returns, portfolios, one stock's exposures, the alphas,
      the model's quality and the state of the data.
    owner: {name: factormart}
    depends_on:
      - ref('bias_statistics')
      - ref('build_info')
      - ref('coverage')
      - ref('data_issues')
      - ref('factor_catalog')
      - ref('factor_correlations')
      - ref('factor_covariance')
      - ref('factor_daily_quantile_returns')
      - ref('factor_decay')
      - ref('factor_ic')
      - ref('factor_quantile_returns')
      - ref('factor_returns')
      - ref('factor_summary')
      - ref('latest_exposures')
      - ref('market_returns')
      - ref('monthly_bias_statistics')
      - ref('portfolio_attribution')
      - ref('portfolio_brinson')
      - ref('portfolio_exposures')
      - ref('portfolio_risk')
      - ref('portfolio_risk_contributions')
      - ref('regression_stats')
      - ref('specific_risk')

  - name: published_tables
    label: Published tables
    type: application
    description: >
      Every mart, as `factormart publish` copies it to a folder of Parquet files or to PostgreSQL, for BI tools.
    owner: {name: factormart}
    depends_on:
      - ref('alpha_factors')
      - ref('alpha_factors_long')
      - ref('bias_statistics')
      - ref('build_info')
      - ref('coverage')
      - ref('data_issues')
      - ref('descriptors')
      - ref('descriptors_long')
      - ref('exposures')
      - ref('exposures_long')
      - ref('factor_catalog')
      - ref('factor_correlations')
      - ref('factor_covariance')
      - ref('factor_daily_ic')
      - ref('factor_daily_quantile_returns')
      - ref('factor_decay')
      - ref('factor_diagnostics')
      - ref('factor_ic')
      - ref('factor_quantile_returns')
      - ref('factor_returns')
      - ref('factor_summary')
      - ref('latest_exposures')
      - ref('market_returns')
      - ref('monthly_bias_statistics')
      - ref('portfolio_attribution')
      - ref('portfolio_brinson')
      - ref('portfolio_exposures')
      - ref('portfolio_holdings')
      - ref('portfolio_risk')
      - ref('portfolio_risk_contributions')
      - ref('regression_stats')
      - ref('signal_values')
      - ref('specific_returns')
      - ref('specific_risk')
