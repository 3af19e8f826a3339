version: 2

models:
  - name: data_issues
    config:
      contract: {enforced: true}
    description: >
      What was wrong with the input, and what was done about it. One row per finding. A fault that repeats
      is listed a few times and then counted. It describes the latest build's input as a whole.
    columns:
      - name: table_name
        data_type: varchar
        description: The input table, by its standard name or the vendor's. NULL for a file that is no table.
      - name: security_id
        data_type: varchar
        description: The stock, or one example where the finding counts many. NULL if it concerns none.
      - name: issue_date
        data_type: date
        description: The date concerned, or the first of several. NULL if it concerns none.
      - name: issue
        data_type: varchar
        description: The kind of finding, such as invalid_price or missing_trading_day.
      - name: detail
        data_type: varchar
        description: What was found, with the values.
      - name: action
        data_type: varchar
        description: What the build did about it, and what to change.
