"""The client as the commands use it. Each name that lazy.pyi lists is imported when it is first used.

`kglattice --help` imports every command, and must not wait for numpy, numba, pyarrow, DuckDB or Neo4j's driver.
So a command writes `lazy.Archive`. What it needs from outside the client and `base`, it imports where it uses it.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__package__, __file__)
