"""A table of any length as batches of records, and their columns as numbers, words or dates."""
