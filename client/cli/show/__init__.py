"""Prints each command's result: as JSON for programs, or as sentences and tables for people.

What __init__.pyi lists is imported when it is first used, for the reason that `client.lazy` gives.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
