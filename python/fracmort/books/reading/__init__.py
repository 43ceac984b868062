"""From a book's file or frame to batches of checked rows."""
