"""What the whole public API shares: the check of its arguments, and how its results show in a notebook."""
