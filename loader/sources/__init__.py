"""Finds the files that the user names, fetches and unpacks them, and cuts their bytes into blocks of lines."""
