"""The commands on an archive of versions."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO

import typer

from ... import lazy
from .. import show
from ..context import open_store
from ..options import (
    After,
    Before,
    Command,
    Json,
    Limit,
    Prefixes,
    Replace,
    Sources,
    TableFile,
    VersionArgument,
    is_standard_output,
    key_values,
    rows_to_show,
    with_file_options,
    with_options,
    with_reading_options,
)

if TYPE_CHECKING:
    from ...api.archive import Archive, Terms
    from ...inputs.options import FileOptions, Options

commands = typer.Typer(help="Keep every version in one small file that can be queried.", no_args_is_help=True)

FromGraph = Annotated[
    str | None, typer.Option("--graph", "-g", metavar="NAME", help="Take this graph's versions: those named, or all.")
]
SETS_DRAWN = 30

ArchivePath = Annotated[Path, typer.Argument(metavar="ARCHIVE", help="The archive's file.")]
SingleVersion = Annotated[str | None, typer.Option(metavar="NAME", help="Take all sources as this one version.")]
Old = Annotated[str | None, typer.Argument(help="Default: the version before NEW, or with --each the first.")]
Each = Annotated[bool, typer.Option("--each", help="Each step from OLD to NEW, not their difference.")]
Style = Annotated[str, typer.Option(metavar="NAME", help="graphs or paper.")]
ReplaceArchive = Annotated[bool, typer.Option("--replace", help="Overwrite an archive that exists.")]
RdfFile = Annotated[
    Path | None, typer.Option("--output", "-o", help="A file, packed as its name says. Default: standard output.")
]


def _archive_at(path: Path, prefix: list[str] | None = None) -> "Archive":
    return lazy.Archive(path, prefixes=key_values("--prefix", prefix), progress=True)


def _file_or_output(path: Path | None) -> Path | BinaryIO:
    return sys.stdout.buffer if path is None or is_standard_output(path) else path


def _terms(
    subject: Annotated[
        str | None, typer.Option("--subject", "-s", metavar="TERM", help="An IRI or a prefixed name.")
    ] = None,
    predicate: Annotated[str | None, typer.Option("--predicate", "-p", metavar="TERM", help="Likewise.")] = None,
    object: Annotated[str | None, typer.Option(metavar="TERM", help="Likewise, or a literal like '\"a\"@en'.")] = None,
    in_graph: Annotated[str | None, typer.Option(metavar="TERM", help="A named graph of the sources.")] = None,
) -> "Terms":
    return {"subject": subject, "predicate": predicate, "object": object, "graph": in_graph}


def _with_terms(command: Command) -> Command:
    """Give a command the options of a triple pattern, gathered into its parameter `terms`."""
    return with_options(command, _terms, into="terms")


@commands.command()
@with_reading_options
def create(
    archive: ArchivePath,
    options: "Options",
    sources: Sources = None,
    version: SingleVersion = None,
    replace: ReplaceArchive = False,
    graph: FromGraph = None,
    as_json: Json = False,
) -> None:
    """Make an archive, with each source as a version named after it, or of a graph's stored versions."""
    if graph is not None:
        with open_store(graph, as_json) as (_, catalog, _):
            sources = list(lazy.stored_sources(catalog.graph, sources or ()))
    created = _archive_at(archive).create(*sources or (), version=version, replace=replace, **options)
    show.archive.created(show.Printer(as_json), created)


@commands.command()
@with_reading_options
def add(
    archive: ArchivePath,
    options: "Options",
    sources: Sources = None,
    version: SingleVersion = None,
    before: Before = None,
    after: After = None,
    replace: Replace = False,
    as_json: Json = False,
) -> None:
    """Add versions, from sources or by applying RDF Patches: all of them, or none."""
    added = _archive_at(archive).add(
        *sources or (), version=version, before=before, after=after, replace=replace, **options
    )
    show.archive.added(show.Printer(as_json), added)


@commands.command()
def remove(archive: ArchivePath, version: str, as_json: Json = False) -> None:
    """Take a version out."""
    _archive_at(archive).remove(version)
    show.Printer(as_json).result({"removed": version}, f"Removed version {version}.")


@commands.command()
def info(
    archive: ArchivePath,
    draw: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the sets too: .svg, .dot or .mmd.")] = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Verify the file, and show its sizes, its versions and the lattice of their sets."""
    if draw is not None:
        _archive_at(archive).draw(draw, limit=SETS_DRAWN if limit is None else limit)
    show.archive.info(show.Printer(as_json), _archive_at(archive).info(limit=rows_to_show(limit, as_json)))


@commands.command()
def checkout(
    archive: ArchivePath,
    version: VersionArgument = None,
    path: RdfFile = None,
    merge_graphs: Annotated[bool, typer.Option("--merge-graphs", help="Leave out the names of graphs.")] = False,
    patch: Annotated[bool, typer.Option("--patch", help="Write an RDF Patch that adds it all.")] = False,
) -> None:
    """Write a version as N-Triples, or as N-Quads if it has named graphs."""
    _archive_at(archive).checkout(version, _file_or_output(path), merge_graphs=merge_graphs, as_patch=patch)


@commands.command()
@_with_terms
def match(
    archive: ArchivePath,
    terms: "Terms",
    version: Annotated[str | None, typer.Option(metavar="NAME", help="Only this version. Default: all.")] = None,
    prefix: Prefixes = None,
    path: TableFile = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """List the triples that fit a pattern, with their versions."""
    opened = _archive_at(archive, prefix)
    rows = opened.match(version=version, **terms)
    show.archive.terms(show.Printer(as_json), opened, rows, key_values("--prefix", prefix), limit, path, terms)


@commands.command()
@_with_terms
def diff(
    archive: ArchivePath,
    terms: "Terms",
    old: Old = None,
    new: VersionArgument = None,
    each: Each = False,
    patch: Annotated[bool, typer.Option("--patch", help="Write all of it as RDF Patch.")] = False,
    prefix: Prefixes = None,
    path: TableFile = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """List the triples that were added or deleted, all or those that fit a pattern."""
    opened = _archive_at(archive, prefix)
    if patch and (as_json or limit):
        raise typer.BadParameter("A patch is whole, and not JSON. Leave out --json and --limit.", param_hint="--patch")
    if patch:
        opened.patch(old, new, _file_or_output(path), each=each, **terms)
    else:
        rows = opened.diff(old, new, each=each, **terms)
        show.archive.terms(show.Printer(as_json), opened, rows, key_values("--prefix", prefix), limit, path, terms)


@commands.command()
def query(
    archive: ArchivePath,
    sparql: Annotated[str, typer.Argument(help="A query, or - to read it from standard input.")],
    version: Annotated[str | None, typer.Option(metavar="NAME", help="Ask this version. Default: ask all.")] = None,
    diff: Annotated[bool, typer.Option("--diff", help="Give the answers that appeared or vanished.")] = False,
    old: Annotated[str | None, typer.Option(metavar="VERSION", help="As for `archive diff`. Implies --diff.")] = None,
    new: Annotated[str | None, typer.Option(metavar="VERSION", help="Likewise.")] = None,
    each: Each = False,
    prefix: Prefixes = None,
    path: TableFile = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Run SPARQL on one version, on all, or on what changed."""
    opened = _archive_at(archive, prefix)
    text = sys.stdin.read() if sparql == "-" else sparql
    wants_difference = diff or each or old is not None or new is not None
    if not wants_difference:
        rows = opened.query(text, version=version)
    elif version is None:
        rows = opened.query_diff(text, old, new, each=each)
    else:
        raise typer.BadParameter("A difference is between --old and --new.", param_hint="--version")
    show.archive.terms(show.Printer(as_json), opened, rows, key_values("--prefix", prefix), limit, path)


@commands.command()
def export(archive: ArchivePath, style: Style = "graphs", path: RdfFile = None) -> None:
    """Write all versions as one RDF dataset for a triplestore: N-Quads, or TriG for a .trig file."""
    _archive_at(archive).export(_file_or_output(path), style=style)


@commands.command()
@_with_terms
def sparql(
    archive: ArchivePath,
    terms: "Terms",
    kind: Annotated[int | None, typer.Argument(min=1, max=6, help="Only this one of the six kinds.")] = None,
    style: Style = "graphs",
    old: Annotated[str | None, typer.Option(metavar="VERSION", help="Where a delta starts.")] = None,
    new: Annotated[
        str | None, typer.Option("--new", "--version", metavar="VERSION", help="Where it ends, or the one version.")
    ] = None,
    prefix: Prefixes = None,
    as_json: Json = False,
) -> None:
    """Print the SPARQL that asks an export the six kinds of question.

    They are: 1 one version, 2 across versions, 3 one delta, 4 across deltas, 5 a whole delta, 6 a whole version.
    """
    queries = _archive_at(archive, prefix).sparql(style, old=old, new=new, **terms)
    if kind is not None:
        queries = {name: text for name, text in queries.items() if name.startswith(str(kind))}
    show.Printer(as_json).verbatim(queries, "\n".join(queries.values()))


@commands.command()
@with_file_options
def restore(
    archive: ArchivePath,
    export: Annotated[str, typer.Argument(help="An export in either style, in any syntax.")],
    options: "FileOptions",
    replace: ReplaceArchive = False,
    as_json: Json = False,
) -> None:
    """Make an archive from an export."""
    restored = _archive_at(archive).restore(export, replace=replace, **options)
    show.archive.created(show.Printer(as_json), restored)
