"""The scanner that reads only subjects and their properties."""
