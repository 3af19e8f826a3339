"""What `factormart.connect` gives. It reads a built warehouse, and needs no dbt."""
