"""Prints the figures of a graph's lattices."""

from pathlib import Path

from ....algebra.order.census import Quartiles
from ....base.results.rows import to_json_value
from ...results.stats import Stats
from .printer import Printer


def stats(out: Printer, result: Stats, path: Path | None) -> None:
    """Print the figures as three tables, or write them to `path` as one."""
    if path is not None:
        out.records(result.table(), limit=0, path=path)
        return
    if out.as_json:
        out.json(to_json_value(result))
        return
    rows = [(figures.name or "All versions", figures) for figures in (*result.versions, result.all_versions)]
    rows_of_sizes = (
        [name, row.triples, row.subjects, row.properties, row.sets, row.edges, row.height] for name, row in rows
    )
    out.terminal.table(["Version", "Triples>", "Subjects>", "Properties>", "Sets>", "Edges>", "Height>"], rows_of_sizes)
    out.terminal.sentence(
        "The last row sums the triples and the subjects, and counts each property and set once.", "dim"
    )
    if result.all_versions.triples is None:
        out.terminal.sentence("To count a version's missing triples, load its source again.", "dim")

    out.terminal.sentence("\nThe least, the three quartiles and the greatest", "bold")
    spreads = ([name, _spread(row.set_length), _spread(row.subjects_per_set)] for name, row in rows)
    out.terminal.table(["Version", "Properties in a set", "Subjects in a set"], spreads)

    if result.all_versions.seconds:
        out.terminal.sentence("\nSeconds in the stages of all loads. JSON and CSV have them by version.", "bold")
        stages = ([stage, f"{seconds:,.2f}"] for stage, seconds in result.all_versions.seconds.items())
        out.terminal.table(["Stage", "Seconds>"], stages)


def _spread(quartiles: Quartiles | None) -> str:
    return " / ".join(f"{number:,.10g}" for number in quartiles or ())
