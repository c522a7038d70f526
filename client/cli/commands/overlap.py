"""The commands on the overlap of datasets."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ....loader.naming import Naming
from .. import show
from ..context import open_store
from ..options import (
    FirstRows,
    Graph,
    Json,
    Limit,
    Prefixes,
    Replace,
    TableFile,
    is_standard_output,
    key_values,
    rows_to_show,
    with_engine_options,
    with_file_options,
)

if TYPE_CHECKING:
    from ...api.overlap import Overlap
    from ...inputs.options import FileOptions
    from ..show.printer import Printer

commands = typer.Typer(help="Count the entities that any datasets have in common.", no_args_is_help=True)

Dataset = Annotated[str, typer.Argument(metavar="DATASET")]
Datasets = Annotated[list[str], typer.Argument(metavar="DATASET...")]
Domain = Annotated[str | None, typer.Option(metavar="NAME", help="Its domain, such as geography.")]


@contextmanager
def _open_overlap(graph: str, as_json: bool, prefix: list[str] | None = None) -> Iterator[tuple["Overlap", "Printer"]]:
    naming = Naming(prefixes=key_values("--prefix", prefix))
    with open_store(graph, as_json, naming) as (store, _, out):
        yield store.overlap, out


@commands.command()
@with_file_options
def load(
    options: "FileOptions",
    sources: Annotated[
        list[str] | None, typer.Argument(metavar="SOURCE...", help="Files, folders, globs or URLs.")
    ] = None,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="Load all sources as this one dataset.")
    ] = None,
    domain: Domain = None,
    link: Annotated[
        list[str] | None, typer.Option(metavar="IRI", help="Follow it like owl:sameAs. Repeatable.")
    ] = None,
    links: Annotated[
        list[str] | None, typer.Option(metavar="FILE", help="Links that are no dataset. Repeatable.")
    ] = None,
    subjects_only: Annotated[
        bool | None, typer.Option("--subjects-only/--objects-too", help="What a dataset mentions. Default: both.")
    ] = None,
    replace: Replace = False,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Add each source as a dataset named after it."""
    with _open_overlap(graph, as_json) as (overlap, out):
        loaded = overlap.load(
            *(sources or ()),
            name=name,
            domain=domain,
            link=link or (),
            links=links or (),
            subjects_only=subjects_only,
            replace=replace,
            **options,
        )
        show.overlap.loaded(out, overlap, loaded)


@commands.command()
@with_engine_options
def probe(
    url: Annotated[str, typer.Argument(help="The SPARQL endpoint.")],
    options: "FileOptions",
    name: Annotated[str, typer.Option("--name", metavar="NAME", help="The dataset's name.")],
    domain: Domain = None,
    endpoint_graph: Annotated[str | None, typer.Option(metavar="IRI", help="Ask only this graph there.")] = None,
    batch: Annotated[int, typer.Option(min=1, metavar="N", help="IRIs in one query.")] = 200,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="For one query.")] = 60,
    retries: Annotated[int, typer.Option(min=0, metavar="N", help="Of a query that fails.")] = 3,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Add, or refresh, a dataset that is only an endpoint. It is sent the other datasets' IRIs."""
    with _open_overlap(graph, as_json) as (overlap, out):
        probed = overlap.probe(
            url,
            name=name,
            domain=domain,
            endpoint_graph=endpoint_graph,
            batch=batch,
            timeout=timeout,
            retries=retries,
            **options,
        )
        show.overlap.loaded(out, overlap, [probed])


@commands.command()
@with_engine_options
def remove(datasets: Datasets, options: "FileOptions", graph: Graph = "default", as_json: Json = False) -> None:
    """Take datasets, or files of links, out."""
    with _open_overlap(graph, as_json) as (overlap, out):
        overlap.remove(*datasets, **options)
        out.result({"removed": datasets}, f"Removed {', '.join(datasets)}.")


@commands.command()
def set_domain(domain: str, datasets: Datasets, graph: Graph = "default", as_json: Json = False) -> None:
    """Put datasets into a domain, or with "" into none."""
    with _open_overlap(graph, as_json) as (overlap, out):
        overlap.set_domain(domain, *datasets)
        out.result({"domain": domain or None, "datasets": datasets}, f"Set the domain of {', '.join(datasets)}.")


@commands.command()
def datasets(
    mentioning: Annotated[
        list[str] | None, typer.Argument(metavar="[IRI]...", help="Only those that mention all these entities.")
    ] = None,
    domain: Annotated[str | None, typer.Option(metavar="NAME", help="Only those of this domain.")] = None,
    prefix: Prefixes = None,
    limit: FirstRows = 0,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List the datasets."""
    with _open_overlap(graph, as_json, prefix) as (overlap, out):
        if not (as_json or mentioning or domain):
            show.overlap.summary(out, overlap)
        show.overlap.datasets(out, overlap.datasets(mentioning=mentioning or (), domain=domain), limit)


@commands.command()
def summary(graph: Graph = "default", as_json: Json = False) -> None:
    """Give the totals, what the closure adds to them, and the totals of each domain."""
    with _open_overlap(graph, as_json) as (overlap, out):
        show.overlap.whole_summary(out, overlap)


@commands.command()
def count(datasets: Datasets, graph: Graph = "default", as_json: Json = False) -> None:
    """Count the entities that these datasets have in common."""
    with _open_overlap(graph, as_json) as (overlap, out):
        show.overlap.count(out, datasets, overlap.count(*datasets))


@commands.command()
def sets(limit: Limit = None, graph: Graph = "default", as_json: Json = False) -> None:
    """List the direct counts: the entities that are in exactly these datasets."""
    with _open_overlap(graph, as_json) as (overlap, out):
        largest = overlap.sets(limit=rows_to_show(limit, as_json))
        out.records(largest, limit=0)
        if not as_json:
            out.note_if_cut(len(largest), overlap.summary().sets, "set")


@commands.command()
def subsets(
    min_entities: Annotated[int, typer.Option(min=1, metavar="N", help="The fewest in common.")] = 1,
    min_size: Annotated[int, typer.Option(min=1, metavar="N", help="The fewest datasets.")] = 2,
    max_size: Annotated[int | None, typer.Option(min=1, metavar="N", help="The most datasets.")] = None,
    size: Annotated[int | None, typer.Option(min=1, metavar="N", help="Both of those: 3 for triads.")] = None,
    within: Annotated[list[str] | None, typer.Option(metavar="DATASET", help="Use only these. Repeatable.")] = None,
    around: Annotated[list[str] | None, typer.Option(metavar="DATASET", help="Always have this. Repeatable.")] = None,
    distinct_domains: Annotated[bool, typer.Option("--distinct-domains", help="Each from another domain.")] = False,
    limit: Annotated[
        int | None,
        typer.Option(
            min=0, metavar="N", help="The N largest; 0 for all, by name. Default: 20, or all with --json or -o."
        ),
    ] = None,
    max_subsets: Annotated[int, typer.Option(min=1, metavar="N", help="Refuse to list more.")] = 100_000_000,
    method: Annotated[str, typer.Option(metavar="NAME", help="auto, bottom-up or top-down.")] = "auto",
    path: TableFile = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List the subsets of two or more datasets, with the entities that they have in common."""
    with _open_overlap(graph, as_json) as (overlap, out):
        max_rows = rows_to_show(limit, as_json or path is not None) or 0
        rows = overlap.subsets(
            min_entities=min_entities,
            min_size=size or min_size,
            max_size=size or max_size,
            within=within or None,
            around=around or (),
            distinct_domains=distinct_domains,
            limit=max_rows + 1 if max_rows else 0,  # the extra row shows whether there are more
            max_subsets=max_subsets,
            method=method,
        )
        out.records(rows, max_rows, path)


@commands.command()
def connected(
    dataset: Dataset,
    with_domain: Annotated[
        str | None, typer.Option(metavar="NAME", help="Also count what each shares with this domain's datasets.")
    ] = None,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List the datasets that share most with one, and the pluralism that they give it."""
    with _open_overlap(graph, as_json) as (overlap, out):
        out.records(overlap.connected(dataset, with_domain=with_domain), limit)


@commands.command()
def pairs(
    by: Annotated[str, typer.Option(metavar="NAME", help="Order by entities, or by the gain from links.")] = "entities",
    only_closure: Annotated[bool, typer.Option("--only-closure", help="Only those that share no IRI.")] = False,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List the connected pairs, with what following the links adds to each."""
    with _open_overlap(graph, as_json) as (overlap, out):
        out.records(overlap.pairs(by=by, only_closure=only_closure), limit)


@commands.command()
def entity(
    iri: str, prefix: Prefixes = None, limit: Limit = None, graph: Graph = "default", as_json: Json = False
) -> None:
    """List all IRIs of one entity, and the datasets that mention each."""
    with _open_overlap(graph, as_json, prefix) as (overlap, out):
        show.overlap.entity(out, overlap.entity(iri), limit)


@commands.command()
def common(
    datasets: Datasets, limit: Limit = None, path: TableFile = None, graph: Graph = "default", as_json: Json = False
) -> None:
    """List the entities that these datasets have in common."""
    with _open_overlap(graph, as_json) as (overlap, out):
        out.records(overlap.common(*datasets), limit, path)


@commands.command()
def equivalents(
    dataset: Dataset, limit: Limit = None, path: TableFile = None, graph: Graph = "default", as_json: Json = False
) -> None:
    """List the IRIs that are equivalent to those of a dataset."""
    with _open_overlap(graph, as_json) as (overlap, out):
        out.records(overlap.equivalents(dataset), limit, path)


@commands.command()
def classes(limit: Limit = None, graph: Graph = "default", as_json: Json = False) -> None:
    """List the entities with most IRIs, where wrong links show."""
    with _open_overlap(graph, as_json) as (overlap, out):
        out.records(overlap.classes(), limit)


@commands.command()
def prefixes(limit: Limit = None, path: TableFile = None, graph: Graph = "default", as_json: Json = False) -> None:
    """List the prefix index: which datasets have IRIs of each host."""
    with _open_overlap(graph, as_json) as (overlap, out):
        out.records(overlap.prefixes(), limit, path)


@commands.command()
def export(
    path: Annotated[
        Path,
        typer.Option("--output", "-o", help=".ttl for VoID linksets; .csv or .parquet for a table; - to print CSV."),
    ],
    table: Annotated[
        str | None, typer.Option(metavar="NAME", help="pairs (default), sets, datasets or elements.")
    ] = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Write VoID linksets, or a table."""
    prints_csv = is_standard_output(path, as_json)
    with _open_overlap(graph, as_json) as (overlap, out):
        overlap.export(path, table=table)
        if not prints_csv:
            out.wrote(path)


@commands.command()
def report(
    path: Annotated[Path, typer.Option("--output", "-o", help="The HTML file.")] = Path("overlap.html"),
    limit: Annotated[int, typer.Option(min=1, metavar="N", help="How many sets to plot.")] = 20,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Write an UpSet plot and a map of the connections, as one HTML file."""
    with _open_overlap(graph, as_json) as (overlap, out):
        overlap.report(path, limit=limit)
        out.wrote(path)
