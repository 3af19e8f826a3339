version: 2

seeds:
  - name: risk_parameters
    description: >
      One row per forecast horizon; the setting `risk_horizon` picks one. Half-lives and lags are in
      trading days. Edit it, and the next build recomputes the forecasts.
    config:
      column_types:
        horizon: varchar
        volatility_half_life: double
        volatility_lags: integer
        correlation_half_life: double
        correlation_lags: integer
        specific_half_life: double
        specific_lags: integer
        regime_half_life: double
        shrinkage: double
    columns:
      - {name: horizon, description: "`daily`, `short` or `long`."}
      - {name: volatility_half_life, description: Half-life of factor volatilities.}
      - {name: volatility_lags, description: Newey-West lags of factor volatilities.}
      - {name: correlation_half_life, description: Half-life of factor correlations.}
      - {name: correlation_lags, description: Newey-West lags of factor correlations.}
      - {name: specific_half_life, description: Half-life of specific volatilities.}
      - {name: specific_lags, description: Newey-West lags of specific volatilities.}
      - {name: regime_half_life, description: Half-life of both volatility regime multipliers.}
      - {name: shrinkage, description: How strongly specific risk is drawn toward its size decile's mean.}
