"""Checks what the user gives: reading options, names, prefixes and the order of versions."""
