"""`factormart report`: the warehouse as one HTML page."""
