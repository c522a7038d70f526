"""Prints each command's result: as JSON for programs, or as sentences and tables for people."""
