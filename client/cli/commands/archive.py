"""The commands on an archive of versions."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..context import printer
from ..options import (
    After,
    Before,
    Json,
    Limit,
    Prefixes,
    Sources,
    TableFile,
    pairs,
    rows_to_show,
    with_options,
    with_reading_options,
)

if TYPE_CHECKING:
    from ...api.archive import Archive, Terms
    from ...inputs.options import Options

commands = typer.Typer(help="Keep every version in one small file that can be queried.", no_args_is_help=True)

File = Annotated[Path, typer.Argument(metavar="ARCHIVE", help="The archive's file.")]
AsOne = Annotated[str | None, typer.Option(metavar="NAME", help="Take all sources as this one version.")]
Old = Annotated[str | None, typer.Argument(help="Default: the version before NEW, or with --each the first.")]
New = Annotated[str | None, typer.Argument(help="Default: the latest.")]
Each = Annotated[bool, typer.Option("--each", help="Each step from OLD to NEW, not their difference.")]
Style = Annotated[str, typer.Option(metavar="NAME", help="graphs or paper.")]
Anew = Annotated[bool, typer.Option("--replace", help="Overwrite an archive that exists.")]
Target = Annotated[
    Path | None, typer.Option("--output", "-o", help="A file, packed as its name says. Default: standard output.")
]


def _opened(path: Path, prefix: list[str] | None = None) -> "Archive":
    from ...api.archive import Archive

    return Archive(path, prefixes=pairs("--prefix", prefix), progress=True)


def _terms(
    subject: Annotated[
        str | None, typer.Option("--subject", "-s", metavar="TERM", help="An IRI or a prefixed name.")
    ] = None,
    predicate: Annotated[str | None, typer.Option("--predicate", "-p", metavar="TERM", help="Likewise.")] = None,
    object: Annotated[str | None, typer.Option(metavar="TERM", help="Likewise, or a literal like '\"a\"@en'.")] = None,
    in_graph: Annotated[str | None, typer.Option(metavar="TERM", help="A named graph of the sources.")] = None,
) -> "Terms":
    return {"subject": subject, "predicate": predicate, "object": object, "graph": in_graph}


def _with_terms(command: Any) -> Any:
    return with_options(command, _terms, "terms")


@commands.command()
@with_reading_options
def create(
    archive: File,
    sources: Sources,
    options: "Options",
    version: AsOne = None,
    replace: Anew = False,
    as_json: Json = False,
) -> None:
    """Make an archive, with each source as a version named after it."""
    from ..show import archive as show_archive

    show_archive.created(
        printer(as_json), _opened(archive).create(*sources, version=version, replace=replace, **options)
    )


@commands.command()
@with_reading_options
def add(
    archive: File,
    sources: Sources,
    options: "Options",
    version: AsOne = None,
    before: Before = None,
    after: After = None,
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite other content under the same name.")] = False,
    as_json: Json = False,
) -> None:
    """Add versions: all of them, or none."""
    from ..show import archive as show_archive

    added = _opened(archive).add(*sources, version=version, before=before, after=after, replace=replace, **options)
    show_archive.added(printer(as_json), added)


@commands.command()
def remove(archive: File, version: str, as_json: Json = False) -> None:
    """Take a version out."""
    _opened(archive).remove(version)
    printer(as_json).result({"removed": version}, f"Removed version {version}.")


@commands.command()
def info(
    archive: File,
    draw: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the sets too: .svg, .dot or .mmd.")] = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Verify the file, and show its sizes, its versions and the lattice of their sets."""
    from ..show import archive as show_archive

    if draw is not None:
        _opened(archive).draw(draw, limit=30 if limit is None else limit)
    show_archive.info(printer(as_json), _opened(archive).info(limit=rows_to_show(limit, as_json)))


@commands.command()
def checkout(
    archive: File,
    version: New = None,
    path: Target = None,
    merge_graphs: Annotated[bool, typer.Option("--merge-graphs", help="Leave out the names of graphs.")] = False,
) -> None:
    """Write a version as N-Triples, or as N-Quads if it has named graphs."""
    _opened(archive).checkout(version, path or sys.stdout.buffer, merge_graphs=merge_graphs)


@commands.command()
@_with_terms
def match(
    archive: File,
    terms: "Terms",
    version: Annotated[str | None, typer.Option(metavar="NAME", help="Only this version. Default: all.")] = None,
    prefix: Prefixes = None,
    path: TableFile = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """List the triples that fit a pattern, with their versions."""
    from ..show import archive as show_archive

    opened = _opened(archive, prefix)
    show_archive.triples(
        printer(as_json), opened, pairs("--prefix", prefix), opened.match(version=version, **terms), limit, path
    )


@commands.command()
@_with_terms
def diff(
    archive: File,
    terms: "Terms",
    old: Old = None,
    new: New = None,
    each: Each = False,
    patch: Annotated[bool, typer.Option("--patch", help="Write all of it as RDF Patch.")] = False,
    prefix: Prefixes = None,
    path: TableFile = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """List the triples that were added or deleted, all or those that fit a pattern."""
    from ..show import archive as show_archive

    opened = _opened(archive, prefix)
    if patch and (as_json or limit):
        raise typer.BadParameter("A patch is whole, and not JSON. Leave out --json and --limit.", param_hint="--patch")
    if patch:
        opened.patch(old, new, path or sys.stdout.buffer, each=each, **terms)
    else:
        show_archive.triples(
            printer(as_json), opened, pairs("--prefix", prefix), opened.diff(old, new, each=each, **terms), limit, path
        )


@commands.command()
def query(
    archive: File,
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
    from ..show import archive as show_archive

    opened, text = _opened(archive, prefix), sys.stdin.read() if sparql == "-" else sparql
    if not (diff or each or old is not None or new is not None):
        rows = opened.query(text, version=version)
    elif version is None:
        rows = opened.query_diff(text, old, new, each=each)
    else:
        raise typer.BadParameter("A difference is between --old and --new.", param_hint="--version")
    show_archive.triples(printer(as_json), opened, pairs("--prefix", prefix), rows, limit, path)


@commands.command()
def export(archive: File, style: Style = "graphs", path: Target = None) -> None:
    """Write all versions as one RDF dataset for a triplestore: N-Quads, or TriG for a .trig file."""
    _opened(archive).export(path or sys.stdout.buffer, style=style)


@commands.command()
@_with_terms
def sparql(
    archive: File,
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
    every = _opened(archive, prefix).sparql(style, old=old, new=new, **terms)
    chosen = {name: text for name, text in every.items() if kind is None or name.startswith(str(kind))}
    if not printer(as_json).printed(chosen):
        print("\n".join(chosen.values()), end="")


@commands.command()
@with_reading_options
def restore(
    archive: File,
    export: Annotated[str, typer.Argument(help="An export in either style, in any syntax.")],
    options: "Options",
    replace: Anew = False,
    as_json: Json = False,
) -> None:
    """Make an archive from an export."""
    from ..show import archive as show_archive

    show_archive.created(printer(as_json), _opened(archive).restore(export, replace=replace, **options))
