"""Ragged arrays, bitmaps and union-find, on which the lattices are built."""
