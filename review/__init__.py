"""Judges a release: from two versions to their changes, the findings on those, and a verdict."""
