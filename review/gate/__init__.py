"""Decides whether a release passes, by its findings, the file of accepted changes, and thresholds."""
