"""Prints a diff and a changelog, for the terminal or as Markdown."""
