"""The alpha factors and their evaluation."""
