"""Turns the lines of a file into runs: rows of a subject and the codes of its properties. Both engines run it."""
