"""The risk around a best estimate, measured on a national record."""
