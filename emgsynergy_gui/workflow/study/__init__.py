"""Editing who and what the trials are: labels, people and visits."""
