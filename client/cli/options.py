"""The options that several commands share."""

import inspect
from collections.abc import Callable, Collection
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...loader.syntaxes import format_choices

if TYPE_CHECKING:
    from ..inputs.options import Options

Graph = Annotated[str, typer.Option("--graph", "-g", metavar="NAME", help="The named graph.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Limit = Annotated[
    int | None, typer.Option(min=0, metavar="N", help="Rows to show; 0 for all. Default: 20, or all with --json.")
]
Sources = Annotated[list[str], typer.Argument(metavar="SOURCE...", help="Files, folders, globs or URLs.")]
VersionName = Annotated[str | None, typer.Option("--version", metavar="NAME", help="Default: the latest.")]
Window = Annotated[int, typer.Option(min=1, metavar="N", help="How many versions a prediction goes by.")]
Properties = Annotated[list[str], typer.Argument(metavar="PROPERTY...", help="IRIs, prefixed or local names.")]
Before = Annotated[str | None, typer.Option(metavar="VERSION", help="Place it before this version.")]
After = Annotated[str | None, typer.Option(metavar="VERSION", help="Place it after this version.")]
Prefixes = Annotated[list[str] | None, typer.Option(metavar="NAME=IRI", help="A prefix for names. Repeatable.")]
TableFile = Annotated[Path | None, typer.Option("--output", "-o", help="Write all rows to a .csv or .parquet file.")]

KIND_OPTIONS = ("direction", "values", "multiplicity", "include", "exclude")
ENGINE_OPTIONS = ("engine", "master", "conf", "work_dir", "memory")


def rows_to_show(limit: int | None, as_json: bool) -> int | None:
    return (None if as_json else 20) if limit is None else limit or None


def pairs(option: str, values: list[str] | None) -> dict[str, str]:
    for value in values or ():
        if "=" not in value:
            raise typer.BadParameter(f"{value!r} has no '='.", param_hint=option)
    return {key: value for key, _, value in (one.partition("=") for one in values or ())}


def _option(metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text)


def _extraction_options(
    format: Annotated[str | None, _option("NAME", f"{format_choices()}. Default: by content.")] = None,
    encoding: Annotated[str | None, _option("NAME", "For files that are not UTF-8 and do not say so.")] = None,
    strict: Annotated[bool, _option(None, "Accept only what the W3C grammar does.", "--strict")] = False,
    skip_bad_lines: Annotated[bool, _option(None, "Go past lines that are no statement.", "--skip-bad-lines")] = False,
    allow_empty: Annotated[bool, _option(None, "Admit a source with no triples.", "--allow-empty")] = False,
    base: Annotated[str | None, _option("IRI", "Resolve relative IRIs against this.")] = None,
    rewrite: Annotated[list[str] | None, _option("OLD=NEW", "Replace an IRI prefix. Repeatable.")] = None,
    context: Annotated[list[str] | None, _option("[URL=]FILE", "A local JSON-LD context. Repeatable.")] = None,
    shared_blank_nodes: Annotated[
        bool, _option(None, "A label is one node across a version's files.", "--shared-blank-nodes")
    ] = False,
    direction: Annotated[str | None, _option("WAY", "Sets of properties that go out (default), in, or both.")] = None,
    values: Annotated[list[str] | None, _option("PROPERTY", "Put its values into the sets too. Repeatable.")] = None,
    multiplicity: Annotated[bool, _option(None, "Tell one value from many.", "--multiplicity")] = False,
    include: Annotated[list[str] | None, _option("IRI", "Keep only this property or namespace. Repeatable.")] = None,
    exclude: Annotated[list[str] | None, _option("IRI", "Leave out this property or namespace. Repeatable.")] = None,
    engine: Annotated[str, _option("NAME", "auto, spark or local.")] = "auto",
    master: Annotated[str | None, _option("URL", "The Spark master. Default: this machine.")] = None,
    conf: Annotated[list[str] | None, _option("KEY=VALUE", "A Spark setting. Repeatable.")] = None,
    work_dir: Annotated[str | None, _option("PATH", "A folder or URI that all Spark workers can write to.")] = None,
    memory: Annotated[str, _option("SIZE", "Memory for grouping, in each process. More spills to disk.")] = "2g",
) -> "Options":
    contexts = (one.rpartition("=") if one.startswith(("http:", "https:")) else ("", "", one) for one in context or ())
    return {
        "format": format,
        "encoding": encoding,
        "strict": strict,
        "skip_bad_lines": skip_bad_lines,
        "allow_empty": allow_empty,
        "base": base,
        "rewrite": pairs("--rewrite", rewrite),
        "context": {url: file for url, _, file in contexts},
        "shared_blank_nodes": shared_blank_nodes,
        "direction": direction,
        "values": values or None,
        "multiplicity": multiplicity or None,
        "include": include or None,
        "exclude": exclude or None,
        "engine": engine,
        "master": master,
        "conf": pairs("--conf", conf),
        "work_dir": work_dir,
        "memory": memory,
    }


def with_extraction_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command these options, gathered into its parameter `options`."""
    return with_options(command, _extraction_options, "options")


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """The same, without those that choose a kind of set."""
    return with_options(command, _extraction_options, "options", KIND_OPTIONS)


def with_engine_options(command: Callable[..., None]) -> Callable[..., None]:
    others = inspect.signature(_extraction_options).parameters.keys() - ENGINE_OPTIONS
    return with_options(command, _extraction_options, "options", others)


def with_options(
    command: Callable[..., None], gather: Callable[..., Any], into: str | None = None, without: Collection[str] = ()
) -> Callable[..., None]:
    """Give a command the parameters of `gather` too, and pass it that function's result as `into`."""
    shared = {name: one for name, one in inspect.signature(gather).parameters.items() if name not in without}
    own = {name: one for name, one in inspect.signature(command).parameters.items() if name != into}

    @wraps(command)
    def gathered(**given: Any) -> None:
        result = gather(**{name: given.pop(name) for name in shared})
        command(**given, **({into: result} if into else {}))

    every = [one.replace(kind=inspect.Parameter.KEYWORD_ONLY) for one in (*own.values(), *shared.values())]
    gathered.__signature__ = inspect.Signature(every)  # type: ignore[attr-defined]
    gathered.__annotations__ = {one.name: one.annotation for one in every}
    return gathered
