"""A shape for each class of a profile, in SHACL or ShEx."""
