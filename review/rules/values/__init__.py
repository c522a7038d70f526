"""The rules on the values of a property."""
