"""Judges a step by what is usual: for records in general, and in the graph's own earlier steps."""
