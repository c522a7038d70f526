"""The Python API. Start with `connect`, or with `extract` or `Archive` to do without a database."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..base.errors import KGLatticeError
    from ..base.versions import Version
    from . import db
    from .api.archive import Archive
    from .api.comparing import compare, report
    from .api.diagnosis import doctor
    from .api.files import extract, profile
    from .api.overlap import Overlap
    from .api.shapes import shapes
    from .api.store import Store, connect

__all__ = [
    "Archive",
    "KGLatticeError",
    "Overlap",
    "Store",
    "Version",
    "compare",
    "connect",
    "db",
    "doctor",
    "extract",
    "profile",
    "report",
    "shapes",
]

# The module of each export. They are imported on first use, so that `kglattice --help` waits for none of them.
_MODULES = {
    "Archive": ".api.archive",
    "KGLatticeError": "..base.errors",
    "Overlap": ".api.overlap",
    "Store": ".api.store",
    "Version": "..base.versions",
    "compare": ".api.comparing",
    "connect": ".api.store",
    "doctor": ".api.diagnosis",
    "extract": ".api.files",
    "profile": ".api.files",
    "report": ".api.comparing",
    "shapes": ".api.shapes",
}


def __getattr__(name: str) -> Any:
    if name == "db":
        return import_module(".db", __name__)
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name], __name__), name)
