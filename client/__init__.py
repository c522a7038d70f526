"""The Python API. Start with `connect`, or with `extract` or `Archive` to do without a database."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..algebra.base.errors import KGLatticeError
    from ..cypher.versions.records import Version
    from . import db
    from .archive import Archive
    from .comparing import compare
    from .diagnosis import doctor
    from .inputs.options import extract
    from .overlap import Overlap
    from .store import Store, connect

__all__ = ["Archive", "KGLatticeError", "Overlap", "Store", "Version", "compare", "connect", "db", "doctor", "extract"]

# Imported on first use, so that `kglattice --help` waits for none of them.
_MODULES = {
    "Archive": ".archive",
    "KGLatticeError": "..algebra.base.errors",
    "Overlap": ".overlap",
    "Store": ".store",
    "Version": "..cypher.records",
    "compare": ".comparing",
    "doctor": ".diagnosis",
    "connect": ".store",
    "extract": ".inputs.options",
}


def __getattr__(name: str) -> Any:
    if name == "db":
        return import_module(".db", __name__)
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name], __name__), name)
