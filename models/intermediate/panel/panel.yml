version: 2

models:
  - name: int_calendar
    description: >
      One row per trading day, which is any date with prices but a stray or unfinished one. day_index counts them from 1.

  - name: int_securities
    description: >
      One row per stock with a price, with the days on which it enters the panel, may enter the universe and
      is delisted.

  - name: int_share_counts
    description: >
      One row per stock and span of days with the same counts in the shares table.

  - name: int_industry_spans
    description: >
      One row per stock and stay in an industry. The spans of a stock do not overlap.

  - name: int_universe_spans
    description: >
      One row per stock and span of days on which it is in the estimation universe if it trades.

  - name: int_priced_days
    description: >
      One row per price, with its return, turnover and the share counts that hold on its day.

  - name: int_stock_days
    description: >
      The panel. One row per stock and trading day from its first price until it is delisted, with returns,
      market cap and turnover. Rows more than max_suspension_days after the last trade are not is_covered;
      they are kept for the windows of a stock that comes back.

  - name: int_splits
    description: >
      One row per split or bonus issue. split_factor is the number of shares that one base share (a share from
      before any known split) has become. Per-share figures are compared per base share.

  - name: int_beta_index_days
    description: >
      One row per trading day on which the index named by beta_index has a close.
