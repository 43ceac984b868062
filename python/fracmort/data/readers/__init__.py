"""The readers of life tables, base tables and scales of improvement."""
