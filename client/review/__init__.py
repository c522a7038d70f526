"""Compares two versions, stored or not, into findings; and the files in which a user accepts some of those."""
