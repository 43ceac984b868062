"""Rows' values, their totals, and the files that they are written to."""
