"""Gathers the two sides of a comparison, which are sources or stored versions, and hands them to `review`."""
