"""A book's capital, its risk margin and its hedges."""
