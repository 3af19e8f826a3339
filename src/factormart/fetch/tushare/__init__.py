"""Tushare Pro, saved under its own table and column names."""
