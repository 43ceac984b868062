"""Text, workbooks, Parquet and data frames as sheets of cells."""
