"""Words and layout of the three PDF reports and the exported tables. No arithmetic, and no Qt."""
