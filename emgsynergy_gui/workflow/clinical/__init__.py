"""One person's synergies against controls, the other leg and earlier visits."""
