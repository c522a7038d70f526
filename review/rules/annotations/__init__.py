"""The rules on what people read, on mappings and on the header."""
