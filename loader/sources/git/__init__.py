"""Reads files as they were at a commit, straight from a repository's objects. It runs the user's git."""
