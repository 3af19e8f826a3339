"""Runs the dbt project safely: on a copy of the warehouse, with progress and a summary."""
