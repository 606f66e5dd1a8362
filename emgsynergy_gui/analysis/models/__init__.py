"""Synergy models other than the spatial one, and how well each predicts EMG that it has not seen."""
