"""Compares what the statements of two versions say.

`changed` keeps only the subjects that differ, with the blank nodes that they own. `differences` turns those into the
table of changes, and `groups` into what the rules read.
"""
