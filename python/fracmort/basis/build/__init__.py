"""The functions that make a basis."""
