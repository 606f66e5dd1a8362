"""The worded parts of the panels and reports."""
