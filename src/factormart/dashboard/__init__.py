"""`factormart dashboard`: the marts in Apache Superset."""
