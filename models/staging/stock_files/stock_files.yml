version: 2

sources:
  - name: stock_files
    description: Files of one stock each, a table for each form.
    database: factormart_raw
    tables:
      - name: quantclass
      - name: netease
      - name: baostock
      - name: akshare_eastmoney
      - name: akshare_sina

models:
  - name: stg_stock_files__days
    description: "Every file's rows in single shares and yuan. One row per code, day and form."
  - name: stg_stock_files__findings
    description: "One row per finding about per-stock files."
  - name: stg_stock_files__index_prices
    description: "`index_prices` from per-stock files. One row per index and day."
  - name: stg_stock_files__prices
    description: "`prices` from per-stock files. One row per stock and trading day and form."
  - name: stg_stock_files__securities
    description: "`securities` from per-stock files. One row per stock."
  - name: stg_stock_files__special_treatment
    description: "`special_treatment` from per-stock files. One row per stock and first day under a risk warning."
