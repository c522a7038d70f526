"""The map of a version or of some sources, its groups of sets, and estimates of queries."""
