"""The risk forecasts."""
