version: 2

models:
  - name: int_index_members
    description: One row per index, list and member, with the fault found in it, if any.
  - name: int_holding_lists
    description: One row per portfolio or index, list and security, with the index for which a line stands.
  - name: int_list_weights
    description: >
      One row per portfolio or index, list and security, with its share of capital at the close of `valued_on`.
      Every list has a cash row.
  - name: int_line_days
    description: One row per line of a list and trading day on which the list is in force.
  - name: int_stock_growth
    description: One row per line of stock or cash and trading day, with its log return since its list was valued.
  - name: int_index_growth
    description: The same for lines that stand for an index.
  - name: int_portfolio_sums
    description: One row per portfolio, trading day and industry.
  - name: int_portfolio_days
    description: "One row per portfolio and trading day: sums over its holdings and its benchmark's."
  - name: int_portfolio_variances
    description: One row per portfolio, trading day and factor, and one for specific risk. Yearly.
  - name: int_industry_returns
    description: One row per portfolio, trading day and industry held at the previous close.
  - name: int_portfolio_returns
    description: >
      One row per portfolio and trading day after its first list, with the scales that turn its return and its
      active return into log returns. The return is NULL while it has no capital.
  - name: int_period_scales
    description: One row per portfolio and trading day with a return, with those scales for the whole period so far.
  - name: int_return_contributions
    description: One row per row of `int_portfolio_returns` and source, with its part of the log return so far.
  - name: int_brinson_effects
    description: The same by industry, for portfolios that have had a benchmark.
  - name: int_portfolio_findings
    description: One row per finding about holdings or index members, in the columns of `data_issues`.
