"""Writes reports, tables and figures to files."""
