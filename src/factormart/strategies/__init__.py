"""From a strategy file to trades: the optimizer and the backtest."""
