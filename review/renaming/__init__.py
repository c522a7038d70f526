"""Finds what was renamed between two versions' statements, and applies it, so that one edit stays one finding."""
