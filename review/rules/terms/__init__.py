"""The rules on a term's life, its sort and its name."""
