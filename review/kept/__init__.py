"""Finds what changed between the kept statements of two versions, in bounded memory."""
