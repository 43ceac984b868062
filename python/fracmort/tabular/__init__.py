"""Bytes to cells, and batches of records. It knows nothing of mortality. Only `Source` is public, through `data`."""
