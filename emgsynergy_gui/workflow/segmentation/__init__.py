"""A trial's events and cycles."""
