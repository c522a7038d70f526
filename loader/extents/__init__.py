"""A version's extents on disk: which subjects have each set. Diffs and look-ups of subjects read them."""
