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
    startup.import_driver()
    from ..api.store import connect

    with connect(graph, progress=True, **_naming) as store:
        yield store, output(as_json, store._catalog.names)
