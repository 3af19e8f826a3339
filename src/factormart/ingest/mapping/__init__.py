"""Layouts as data: the built-in ones in layouts/*.yml, and the user's factormart.yml."""
