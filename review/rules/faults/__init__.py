"""The rules on what a pipeline does to the values of many subjects at once."""
