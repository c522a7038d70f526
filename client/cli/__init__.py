"""The command line. A command opens the store, calls the API's method of the same name, and prints the result."""

from .main import main

__all__ = ["main"]
