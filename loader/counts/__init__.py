"""Counts a version's kept statements by set and by class, for its map and for estimates of queries."""
