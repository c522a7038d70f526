"""What the API returns, and how results are worded and written to files."""
