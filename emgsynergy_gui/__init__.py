"""Muscle synergy analysis of surface EMG."""

__version__ = "0.2.0"
