"""Each muscle of a walking leg: its measures, its timing, and its traces."""
