version: 2

models:
  - name: descriptors
    config:
      contract: {enforced: true}
      meta:
        further_columns:
          double: A further descriptor. factor_catalog defines it.
    description: >
      One row per stock and trading day, with the raw CNE5 descriptors, neither clipped nor standardized. The
      21st, NLSIZE, is exposures.nonlinear_size. Windows are given at their default settings.
    data_tests:
      - factormart.is_finite:
          name: descriptors_is_finite
          arguments: {date_column: trade_date}
    columns:
      - name: security_id
        data_type: varchar
        description: "{{ doc(\"security_id\") }}"
      - name: trade_date
        data_type: date
        description: "{{ doc(\"trade_date\") }}"
      - name: beta
        data_type: double
        description: "BETA: slope of one-day excess returns on the market's, over 252 days with a half-life of 63. NULL under 63 observations."
      - name: hsigma
        data_type: double
        description: "HSIGMA: weighted standard deviation of the BETA regression's residuals, daily."
      - name: dastd
        data_type: double
        description: "DASTD: weighted standard deviation of one-day excess returns, daily, over 252 days with a half-life of 42."
      - name: cmra
        data_type: double
        description: "CMRA: range of the excess log returns summed over the last 1 to 12 months. NULL under a year of history."
      - name: rstr
        data_type: double
        description: "RSTR: weighted mean daily excess log return over 504 days that end 21 days ago, with a half-life of 126."
      - name: lncap
        data_type: double
        description: "LNCAP: natural log of the total market cap."
      - name: stom
        data_type: double
        description: "STOM: log of the share turnover of the last 21 days. NULL when nothing traded."
      - name: stoq
        data_type: double
        description: "STOQ: log of the mean monthly share turnover of the last 63 days."
      - name: stoa
        data_type: double
        description: "STOA: log of the mean monthly share turnover of the last 252 days."
      - name: btop
        data_type: double
        description: "BTOP: common equity / market cap. May be negative."
      - name: etop
        data_type: double
        description: "ETOP: net income of the trailing twelve months / market cap."
      - name: cetop
        data_type: double
        description: "CETOP: cash earnings of the trailing twelve months / market cap."
      - name: epfwd
        data_type: double
        description: "EPFWD: forecast net income of the next twelve months / market cap."
      - name: sgro
        data_type: double
        description: "SGRO: yearly trend of five years of sales per share, over their mean absolute value."
      - name: egro
        data_type: double
        description: "EGRO: yearly trend of five years of earnings per share, over their mean absolute value."
      - name: egrlf
        data_type: double
        description: "EGRLF: analysts' long-term earnings growth forecast, as a decimal."
      - name: egrsf
        data_type: double
        description: "EGRSF: forecast earnings growth in the first fiscal year not yet reported, as a decimal."
      - name: mlev
        data_type: double
        description: "MLEV: (market cap + preferred equity + long-term debt) / market cap."
      - name: dtoa
        data_type: double
        description: "DTOA: (long-term debt + current liabilities) / total assets; for banks, total liabilities / total assets."
      - name: blev
        data_type: double
        description: "BLEV: (common equity + preferred equity + long-term debt) / common equity. NULL unless equity is positive."
