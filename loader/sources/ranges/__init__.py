"""Reads a range of a file's bytes as whole lines, so that one file can be shared among tasks."""
