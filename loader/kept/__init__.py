"""The statements that are kept of a version: all of them, or those of a sample of its subjects."""
