"""Between DuckDB and the mathematics: Arrow conversion and the SQL signatures."""
