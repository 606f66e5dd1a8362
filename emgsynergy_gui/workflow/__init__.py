"""What is done to a study, in the user's order. No Qt."""
