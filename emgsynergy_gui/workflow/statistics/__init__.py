"""From the table of measures and a query to a tested, worded answer."""
