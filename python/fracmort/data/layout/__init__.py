"""Find the tables of mortality in a file's cells, and what their headings mean."""
