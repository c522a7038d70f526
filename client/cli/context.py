"""The command line's root, and what its commands start with."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

from . import startup
from .options import Prefixes, pairs, with_options

if TYPE_CHECKING:
    from ...algebra.base.property_names import Names
    from ..api.store import Store
    from ..inputs.prefixes import Naming
    from ..versions.catalog import Catalog
    from .show.printer import Printer
    from .show.versions import Output

app = typer.Typer(
    help="See the real schema of an RDF knowledge graph, what changed between dumps, and what comes next.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


_naming: dict[str, Any] = {"prefixes": None, "labels": None}


def _naming_options(
    prefix: Prefixes = None,
    labels: Annotated[
        str | None, typer.Option(metavar="FILE", help="RDF with the labels of opaque properties.")
    ] = None,
) -> None:
    _naming.update(prefixes=pairs("--prefix", prefix), labels=labels)


def with_naming_options(command: Callable[..., None]) -> Callable[..., None]:
    return with_options(command, _naming_options)


def current_naming() -> "Naming":
    from ..inputs.prefixes import Naming

    return Naming(**_naming)


def printer(as_json: bool) -> "Printer":
    from .show.printer import Printer

    return Printer(as_json)


def output(as_json: bool, names: "Callable[[], Names] | None" = None) -> "Output":
    from .show.versions import Output

    return Output(as_json, names)


@contextmanager
def opened(graph: str, as_json: bool) -> Iterator[tuple["Store", "Output"]]:
    """The graph's store, and what prints its results."""
    with opened_with_catalog(graph, as_json) as (store, _, out):
        yield store, out


@contextmanager
def opened_with_catalog(graph: str, as_json: bool) -> Iterator[tuple["Store", "Catalog", "Output"]]:
    """`opened`, for a command that also looks versions up by name."""
    startup.import_driver()
    from ...cypher.database.connection import Address
    from ...cypher.home import Home
    from ..api.store import Store
    from ..graph.stored_graph import StoredGraph
    from ..progress import TerminalProgress
    from ..versions.catalog import Catalog

    stored_graph = StoredGraph(
        graph, Home(), Address.given(None, None, None, None), TerminalProgress(), current_naming()
    )
    catalog = Catalog(stored_graph)
    with Store(stored_graph) as store:
        yield store, catalog, output(as_json, catalog.names)
