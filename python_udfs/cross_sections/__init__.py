"""One day across its stocks."""
