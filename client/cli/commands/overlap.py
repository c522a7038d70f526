"""The commands on the overlap of datasets."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .. import startup
from ..context import printer
from ..options import (
    Graph,
    Json,
    Limit,
    Prefixes,
    TableFile,
    pairs,
    rows_to_show,
    with_engine_options,
    with_reading_options,
)

if TYPE_CHECKING:
    from ...api.overlap import Overlap
    from ...inputs.options import Options
    from ..show.printer import Printer

commands = typer.Typer(help="Count the entities that any datasets have in common.", no_args_is_help=True)

Dataset = Annotated[str, typer.Argument(metavar="DATASET")]
Datasets = Annotated[list[str], typer.Argument(metavar="DATASET...")]
Domain = Annotated[str | None, typer.Option(metavar="NAME", help="Its domain, such as geography.")]


@contextmanager
def _opened(graph: str, as_json: bool, prefix: list[str] | None = None) -> Iterator[tuple["Overlap", "Printer"]]:
    startup.import_driver()
    from ...api.store import connect

    with connect(graph, prefixes=pairs("--prefix", prefix), progress=True) as store:
        yield store.overlap, printer(as_json)


@commands.command()
@with_reading_options
def load(
    options: "Options",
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
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite other content under the same name.")] = False,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Add each source as a dataset named after it."""
    from ..show import overlap as show_overlap

    with _opened(graph, as_json) as (overlap, out):
        loaded = overlap.load(
            *sources or (),
            name=name,
            domain=domain,
            link=link or (),
            links=links or (),
            subjects_only=subjects_only,
            replace=replace,
            **options,
        )
        show_overlap.loaded(out, overlap, loaded)


@commands.command()
@with_engine_options
def probe(
    url: Annotated[str, typer.Argument(help="The SPARQL endpoint.")],
    options: "Options",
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
    from ..show import overlap as show_overlap

    with _opened(graph, as_json) as (overlap, out):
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
        show_overlap.loaded(out, overlap, [probed])


@commands.command()
@with_engine_options
def remove(datasets: Datasets, options: "Options", graph: Graph = "default", as_json: Json = False) -> None:
    """Take datasets, or files of links, out."""
    with _opened(graph, as_json) as (overlap, out):
        overlap.remove(*datasets, **options)
        out.result({"removed": datasets}, f"Removed {', '.join(datasets)}.")


@commands.command()
def set_domain(domain: str, datasets: Datasets, graph: Graph = "default", as_json: Json = False) -> None:
    """Put datasets into a domain, or with "" into none."""
    with _opened(graph, as_json) as (overlap, out):
        overlap.set_domain(domain, *datasets)
        out.result({"domain": domain or None, "datasets": datasets}, f"Set the domain of {', '.join(datasets)}.")


@commands.command()
def datasets(
    mentioning: Annotated[
        list[str] | None, typer.Argument(metavar="[IRI]...", help="Only those that mention all these entities.")
    ] = None,
    domain: Annotated[str | None, typer.Option(metavar="NAME", help="Only those of this domain.")] = None,
    prefix: Prefixes = None,
    limit: Annotated[int, typer.Option(min=0, metavar="N", help="Show only the first N; 0 for all.")] = 0,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List the datasets."""
    from ..show import overlap as show_overlap

    with _opened(graph, as_json, prefix) as (overlap, out):
        if not (as_json or mentioning or domain):
            show_overlap.summary(out, overlap)
        out.table(
            list(map(show_overlap.record, overlap.datasets(mentioning=mentioning or (), domain=domain))),
            limit,
            cell=show_overlap.cell,
        )


@commands.command()
def count(datasets: Datasets, graph: Graph = "default", as_json: Json = False) -> None:
    """Count the entities that these datasets have in common."""
    with _opened(graph, as_json) as (overlap, out):
        found = overlap.count(*datasets)
        out.result(
            {"datasets": sorted(set(datasets)), "entities": found.at_least} | found._asdict(),
            f"Entities in common: {found.at_least:,}. Of those, in no other dataset: {found.exact:,}.",
        )


@commands.command()
def sets(limit: Limit = None, graph: Graph = "default", as_json: Json = False) -> None:
    """List the direct counts: the entities that are in exactly these datasets."""
    with _opened(graph, as_json) as (overlap, out):
        out.table(found := overlap.sets(limit=rows_to_show(limit, as_json)), 0)
        if not as_json:
            out.more(len(found), overlap.summary().sets, "set")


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
    with _opened(graph, as_json) as (overlap, out):
        shown = limit if limit is not None else 0 if as_json or path else 20
        found = overlap.subsets(
            min_entities=min_entities,
            min_size=size or min_size,
            max_size=size or max_size,
            within=within or None,
            around=around or (),
            distinct_domains=distinct_domains,
            limit=shown and shown + 1,  # the one more shows whether there are more
            max_subsets=max_subsets,
            method=method,
        )
        out.table(found, shown, path)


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
    with _opened(graph, as_json) as (overlap, out):
        out.table(overlap.connected(dataset, with_domain=with_domain), limit)


@commands.command("pairs")
def connected_pairs(
    by: Annotated[str, typer.Option(metavar="NAME", help="Order by entities, or by the gain from links.")] = "entities",
    only_closure: Annotated[bool, typer.Option("--only-closure", help="Only those that share no IRI.")] = False,
    limit: Limit = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """List the connected pairs, with what following the links adds to each."""
    with _opened(graph, as_json) as (overlap, out):
        out.table(overlap.pairs(by=by, only_closure=only_closure), limit)


@commands.command()
def entity(
    iri: str, prefix: Prefixes = None, limit: Limit = None, graph: Graph = "default", as_json: Json = False
) -> None:
    """List all IRIs of one entity, and the datasets that mention each."""
    from ...results.rows import plain

    with _opened(graph, as_json, prefix) as (overlap, out):
        found = overlap.entity(iri)
        if not out.printed(plain(found._replace(iris=found.iris[: limit or None]))):
            out.table(found.iris, limit)


@commands.command()
def common(
    datasets: Datasets, limit: Limit = None, path: TableFile = None, graph: Graph = "default", as_json: Json = False
) -> None:
    """List the entities that these datasets have in common."""
    with _opened(graph, as_json) as (overlap, out):
        out.table(overlap.common(*datasets), limit, path)


@commands.command()
def equivalents(
    dataset: Dataset, limit: Limit = None, path: TableFile = None, graph: Graph = "default", as_json: Json = False
) -> None:
    """List the IRIs that are equivalent to those of a dataset."""
    with _opened(graph, as_json) as (overlap, out):
        out.table(overlap.equivalents(dataset), limit, path)


@commands.command()
def classes(limit: Limit = None, graph: Graph = "default", as_json: Json = False) -> None:
    """List the entities with most IRIs, where wrong links show."""
    with _opened(graph, as_json) as (overlap, out):
        out.table(overlap.classes(), limit)


@commands.command()
def prefixes(limit: Limit = None, path: TableFile = None, graph: Graph = "default", as_json: Json = False) -> None:
    """List the prefix index: which datasets have IRIs of each host."""
    with _opened(graph, as_json) as (overlap, out):
        out.table(overlap.prefixes(), limit, path)


@commands.command()
def export(
    path: Annotated[Path, typer.Option("--output", "-o", help=".ttl for VoID linksets; .csv or .parquet for a table.")],
    table: Annotated[
        str | None, typer.Option(metavar="NAME", help="pairs (default), sets, datasets or elements.")
    ] = None,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Write VoID linksets, or a table."""
    with _opened(graph, as_json) as (overlap, out):
        overlap.export(path, table=table)
        out.result({"file": str(path)}, f"Wrote {path}.")


@commands.command()
def report(
    path: Annotated[Path, typer.Option("--output", "-o", help="The HTML file.")] = Path("overlap.html"),
    limit: Annotated[int, typer.Option(min=1, metavar="N", help="How many sets to plot.")] = 20,
    graph: Graph = "default",
    as_json: Json = False,
) -> None:
    """Write an UpSet plot and a map of the connections, as one HTML file."""
    with _opened(graph, as_json) as (overlap, out):
        overlap.report(path, limit=limit)
        out.result({"file": str(path)}, f"Wrote {path}.")
