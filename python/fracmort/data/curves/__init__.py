"""The reader of yield curves."""
