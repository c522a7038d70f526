"""The rules on the hierarchy, on domains and ranges, and on the logic of OWL."""
