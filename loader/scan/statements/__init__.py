"""The scanner that reads whole statements, for archives and overlaps."""
