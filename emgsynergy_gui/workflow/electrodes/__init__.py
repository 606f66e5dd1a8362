"""The electrode check across the trials of a visit."""
