"""The loader's way in: finds the sources' files, and reads them into characteristic sets or other groups."""
