"""The materializations: how one model's table is brought up to date, under dbt or without it."""
