"""Functions of arrays that know nothing of dbt, and the plugin that registers them in DuckDB."""
