"""Loads, checks and answers questions on the overlap of a graph's datasets."""
