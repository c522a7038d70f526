"""Compares the extents of two versions, subject by subject."""
