"""The rest of kglattice as the commands use it: each name is imported when it is first used.

`kglattice --help` imports every command, and must not wait for numpy, numba, pyarrow, duckdb or Neo4j's driver. Nearly
any other module of kglattice brings in some of those. So the commands never import one: they write `lazy.Archive`, and
take what only an annotation needs under TYPE_CHECKING. The modules of `show` are deferred in the same way, as in
`show.archive.info`.

To add a name, list it twice below: once for the type checker, and once for run time.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ...algebra.profile.shapes import Thresholds as Thresholds
    from ...base.errors import KGLatticeError as KGLatticeError
    from ...base.errors import UsageError as UsageError
    from ...base.home import Home as Home
    from ...cypher.database.connection import Address as Address
    from ...cypher.queries import library as library
    from ...cypher.queries import parameters_from_text as parameters_from_text
    from ...loader.naming import Naming as Naming
    from ...loader.set_kinds import SetKind as SetKind
    from ...loader.sources.git import ref_and_path as ref_and_path
    from ...loader.sources.supplied import is_pipe as is_pipe
    from ...review.gate.judging import Gate as Gate
    from .. import db as db
    from ..api.archive import Archive as Archive
    from ..api.diagnosis import doctor as doctor
    from ..api.files import extract as extract
    from ..api.files import profile_named as profile_named
    from ..api.store import Store as Store
    from ..comparing.sources import Request as Request
    from ..comparing.sources import Stored as Stored
    from ..comparing.sources import compare_sources as compare_sources
    from ..graph.set_classes import ClassFinder as ClassFinder
    from ..graph.stored_graph import StoredGraph as StoredGraph
    from ..progress import TerminalProgress as TerminalProgress
    from ..progress import printable as printable
    from ..results.named_class import NamedClass as NamedClass
    from ..sharing.report.sources import report_on_sources as report_on_sources
    from ..sharing.shapes.document import Shapes as Shapes
    from ..sharing.shapes.output import checked_format as checked_format
    from ..sharing.shapes.reading import ShapeRequest as ShapeRequest
    from ..sharing.shapes.reading import describe_sources as describe_sources
    from ..sharing.shapes.reading import describe_version as describe_version
    from ..versions.catalog import Catalog as Catalog
    from ..versions.changelog import history_of as history_of
    from ..versions.changelog import topic_of as topic_of
    from ..versions.questions import count as count
    from .show.printer import GraphPrinter as GraphPrinter
    from .show.printer import Printer as Printer
else:
    _MODULES = {
        "KGLatticeError": "...base.errors",
        "UsageError": "...base.errors",
        "Address": "...cypher.database.connection",
        "Home": "...base.home",
        "library": "...cypher.queries",
        "parameters_from_text": "...cypher.queries",
        "SetKind": "...loader.set_kinds",
        "ref_and_path": "...loader.sources.git",
        "is_pipe": "...loader.sources.supplied",
        "db": "..",
        "Archive": "..api.archive",
        "doctor": "..api.diagnosis",
        "extract": "..api.files",
        "profile_named": "..api.files",
        "Store": "..api.store",
        "ClassFinder": "..graph.set_classes",
        "StoredGraph": "..graph.stored_graph",
        "Naming": "...loader.naming",
        "TerminalProgress": "..progress",
        "printable": "..progress",
        "NamedClass": "..results.named_class",
        "Gate": "...review.gate.judging",
        "Request": "..comparing.sources",
        "Stored": "..comparing.sources",
        "compare_sources": "..comparing.sources",
        "report_on_sources": "..sharing.report.sources",
        "Thresholds": "...algebra.profile.shapes",
        "Shapes": "..sharing.shapes.document",
        "checked_format": "..sharing.shapes.output",
        "ShapeRequest": "..sharing.shapes.reading",
        "describe_sources": "..sharing.shapes.reading",
        "describe_version": "..sharing.shapes.reading",
        "Catalog": "..versions.catalog",
        "history_of": "..versions.changelog",
        "topic_of": "..versions.changelog",
        "count": "..versions.questions",
        "GraphPrinter": ".show.printer",
        "Printer": ".show.printer",
    }

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULES[name], __package__), name)
