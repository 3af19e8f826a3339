version: 2

sources:
  - name: wind
    description: Wind's filesync tables, in Wind's units.
    database: factormart_raw
    tables:
      - name: AShareEODPrices
      - name: AShareEODDerivativeIndicator
      - name: AShareCapitalization
      - name: AShareDescription
      - name: AShareST
      - name: AShareIndustriesClassCITICS
      - name: AShareIndustriesCode
      - name: AShareCalendar
      - name: AShareIncome
      - name: AShareBalanceSheet
      - name: AShareCashFlow
      - name: AShareFinancialIndicator
      - name: AShareConsensusRollingData
      - name: AShareConsensusData
      - name: AShareDividend
      - name: CBondBenchmark
      - name: AIndexMembers
      - name: AIndexHS300FreeWeight
      - name: AIndexCSIAllINDWeight
      - name: AIndexEODPrices
      - name: AIndexIndustriesEODCITICS
      - name: AIndexWindIndustriesEOD

models:
  - name: stg_wind__dividends
    description: "`dividends` from Wind. One row per stock and ex-date."
  - name: stg_wind__estimates
    description: "`estimates` from Wind. One row per stock, day, horizon and period."
  - name: stg_wind__financials
    description: "`financials` from Wind. One row per stock, period and announcement."
  - name: stg_wind__findings
    description: "One row per finding about Wind tables."
  - name: stg_wind__index_prices
    description: "`index_prices` from Wind. One row per index and day."
  - name: stg_wind__index_weights
    description: "`index_weights` from Wind. One row per index, list date and member."
  - name: stg_wind__industries
    description: "`industries` from Wind. One row per stock and first day in an industry."
  - name: stg_wind__prices
    description: "`prices` from Wind. One row per stock and trading day."
  - name: stg_wind__risk_free
    description: "`risk_free` from Wind. One row per day from which a rate holds."
  - name: stg_wind__securities
    description: "`securities` from Wind. One row per stock."
  - name: stg_wind__shares
    description: "`shares` from Wind. One row per stock and day."
  - name: stg_wind__special_treatment
    description: "`special_treatment` from Wind. One row per stock and first day under a risk warning."
