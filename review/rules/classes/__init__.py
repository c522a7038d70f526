"""The rules on which classes subjects have."""
