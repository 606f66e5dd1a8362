"""Running the analysis, and naming and pooling its synergies."""
