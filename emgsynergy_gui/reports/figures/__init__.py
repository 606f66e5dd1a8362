"""The charts of the panels and reports."""
