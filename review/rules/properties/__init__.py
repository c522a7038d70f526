"""The rules on which properties subjects have."""
