"""`factormart publish`: the marts as Parquet files or PostgreSQL tables."""
