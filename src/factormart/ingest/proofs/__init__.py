"""A header only suggests a reading. These hold it against the rows."""
