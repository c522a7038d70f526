"""The commands `schema` and `estimate`, and the printing of maps and of groups of sets."""
