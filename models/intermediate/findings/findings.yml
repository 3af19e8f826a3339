version: 2

models:
  - name: int_price_checks
    description: >
      What the price checks need from the stock-days. By `subject`, one row per trading day (day, closes_alone,
      reference) or per stock and day (move, suspended, delisted).
  - name: int_repair_findings
    description: One row per repair, or with input_repairs off, per repair that would be made.
  - name: int_price_findings
    description: One row per finding about returns, turnover or the calendar.
  - name: int_table_findings
    description: One row per finding about the tables other than prices.
  - name: int_input_findings
    description: One row per finding about the input, with faults that repeat cut short and counted.
