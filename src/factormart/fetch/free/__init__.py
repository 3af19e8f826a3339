"""The sources that need no account: baostock, Eastmoney and Shenwan."""
