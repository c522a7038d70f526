"""Counts the entities that each pair, and each subset, of some datasets have in common."""
