"""What users call on a book."""
