"""Life tables, base tables and scales of improvement."""
