"""Checks the arguments of the public API against their annotations."""
