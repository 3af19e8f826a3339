"""The open equity factor warehouse."""

__version__ = "0.1.0"
