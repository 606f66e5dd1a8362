"""The project file, and the unsaved work beside it."""
