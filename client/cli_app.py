"""The command line's root, and what its commands start with."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import typer

from . import startup

if TYPE_CHECKING:
    from .output import Output
    from .store import Store

app = typer.Typer(
    help="See the real schema of an RDF knowledge graph, what changed between dumps, and what comes next.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def output(as_json: bool, store: "Store | None" = None) -> "Output":
    from .output import Output

    return Output(as_json, store._catalog.names if store else None)


@contextmanager
def opened(graph: str, as_json: bool) -> Iterator[tuple["Store", "Output"]]:
    startup.import_driver()
    from .store import connect

    with connect(graph, progress=True) as store:
        yield store, output(as_json, store)
