version: 2

models:
  - name: latest_exposures
    config:
      contract: {enforced: true}
      meta:
        further_columns:
          double: An extra style, standardized as the ten are. factor_catalog defines it.
          boolean: The stock has no value of its own for this extra style, so it was fitted from its industry and size.
    description: >
      One row per stock, with its name and its row of exposures on the last trading day.
    data_tests:
      - factormart.has_key:
          name: latest_exposures_has_key
          arguments: {columns: [security_id]}
    columns:
      - name: security_id
        data_type: varchar
        description: "{{ doc(\"security_id\") }}"
      - name: name
        data_type: varchar
        description: The stock's name as given in the input.
      - name: trade_date
        data_type: date
        description: "{{ doc(\"trade_date\") }}"
      - name: industry
        data_type: varchar
        description: The stock's industry on the day, or Unclassified.
      - name: market_cap
        data_type: double
        description: Total market cap in currency units. NULL until a share count is known, and then the styles are NULL too.
      - name: weight_cap
        data_type: double
        description: The market cap behind the weights, total or float by the setting weight_by.
      - name: is_trading
        data_type: boolean
        description: The stock has a price on the day and its volume is not 0.
      - name: in_universe
        data_type: boolean
        description: In the estimation universe, which means trading, not under special treatment, listed 90 days and with a market cap.
      - name: beta
        data_type: double
        description: Sensitivity to the market, from BETA.
      - name: momentum
        data_type: double
        description: Past return without the latest month, from RSTR.
      - name: size
        data_type: double
        description: Log market cap, from LNCAP.
      - name: earnings_yield
        data_type: double
        description: Earnings for the price, from EPFWD, CETOP and ETOP.
      - name: residual_volatility
        data_type: double
        description: Volatility that beta does not explain, from DASTD, CMRA and HSIGMA.
      - name: growth
        data_type: double
        description: Past and forecast growth, from SGRO, EGRO, EGRLF and EGRSF.
      - name: book_to_price
        data_type: double
        description: Book value for the price, from BTOP.
      - name: leverage
        data_type: double
        description: Debt, from MLEV, DTOA and BLEV.
      - name: liquidity
        data_type: double
        description: Share turnover, from STOM, STOQ and STOA.
      - name: nonlinear_size
        data_type: double
        description: "NLSIZE: size cubed, less what size explains."
      - name: beta_is_filled
        data_type: boolean
        description: The stock has no descriptor of beta, so the value was fitted from its industry and size.
      - name: momentum_is_filled
        data_type: boolean
        description: The stock has no descriptor of momentum, so the value was fitted from its industry and size.
      - name: earnings_yield_is_filled
        data_type: boolean
        description: The stock has no descriptor of earnings_yield, so the value was fitted from its industry and size.
      - name: residual_volatility_is_filled
        data_type: boolean
        description: The stock has no descriptor of residual_volatility, so the value was fitted from its industry and size.
      - name: growth_is_filled
        data_type: boolean
        description: The stock has no descriptor of growth, so the value was fitted from its industry and size.
      - name: book_to_price_is_filled
        data_type: boolean
        description: The stock has no descriptor of book_to_price, so the value was fitted from its industry and size.
      - name: leverage_is_filled
        data_type: boolean
        description: The stock has no descriptor of leverage, so the value was fitted from its industry and size.
      - name: liquidity_is_filled
        data_type: boolean
        description: The stock has no descriptor of liquidity, so the value was fitted from its industry and size.
