"""The Synergies panel's controller and its state."""
