"""Turns what `--data` points at into typed raw tables."""

from factormart.ingest.landing import Landing, read_inputs

__all__ = ["Landing", "read_inputs"]
