"""The Python API. Start with `connect`, or with `extract` or `Archive` to do without a database.

__init__.pyi lists the exports. Each is imported on first use, so that `kglattice --help` waits for none of them.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
