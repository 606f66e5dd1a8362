"""What recordings leave open and an analysis needs, asked when the user presses Analyse."""
