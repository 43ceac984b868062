"""A book's report, as one HTML file."""
