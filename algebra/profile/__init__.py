"""The profile of a version: its classes, and the properties, values and languages that their members have."""
