"""Edits, queries and exports an archive of versions."""
