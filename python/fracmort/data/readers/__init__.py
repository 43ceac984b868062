"""The readers of life tables, base tables and scales of improvement."""

from ._read_base_table import find_base_table as find_base_table
