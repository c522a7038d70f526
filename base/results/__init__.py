"""Results as lists, streams and tables, and the writing of them to files."""
