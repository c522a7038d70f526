"""Prints a diff and a changelog, for the terminal or as Markdown."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach(__name__, ["changelog", "diff", "statements"])
