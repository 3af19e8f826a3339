"""One stock over its days."""
