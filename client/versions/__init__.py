"""Loads, checks and answers questions on the versions of a stored graph."""
