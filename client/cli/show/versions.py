"""Prints versions, their sets and counts, and the problems that `check` found."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

from ....algebra import CharSet
from ....cypher.versions.records import SavedForecast, Version
from ...results.versions import Count, Loaded, Problem
from ...results.wording import counted, share
from .printer import SHORT_ID_LENGTH, GraphPrinter, Printer

if TYPE_CHECKING:  # only `extract` needs the loader, which is slow to import
    from ....loader.extraction.sets import Extraction


def loaded(out: Printer, results: Sequence[Loaded]) -> None:
    """Print the versions of a load, each with what the load did to it."""
    if out.as_json:
        out.json([_version_fields(result.version) | {"status": result.status} for result in results])
        return
    columns = _version_columns([result.version for result in results])
    columns["Status"] = [result.status for result in results]
    out.terminal.table_of_columns(columns)


def versions(out: Printer, stored: Sequence[Version]) -> None:
    """Print versions with their numbers of subjects, properties and sets."""
    if out.as_json:
        out.json([_version_fields(version) for version in stored])
    else:
        out.terminal.table_of_columns(_version_columns(stored))


def _version_fields(version: Version) -> dict[str, object]:
    return {field: value for field, value in asdict(version).items() if field not in ("key", "kind")}


def _version_columns(stored: Sequence[Version]) -> dict[str, Sequence[object]]:
    """The columns of a table of versions. Dates and skipped lines get one only if they tell something."""
    columns: dict[str, Sequence[object]] = {
        "Version": [version.name for version in stored],
        "Subjects>": [version.subjects for version in stored],
        "Properties>": [version.properties for version in stored],
        "Sets>": [version.sets for version in stored],
    }
    if any(version.date not in (None, version.name) for version in stored):
        columns["Date"] = [version.date for version in stored]
    if any(version.skipped for version in stored):
        columns["Skipped lines>"] = [version.skipped for version in stored]
    return columns


def extraction(out: GraphPrinter, extracted: "Extraction", limit: int | None) -> None:
    """Print an extraction's totals and its `limit` largest sets."""
    largest = extracted.lattice.sets(limit)
    if out.as_json:
        fields = ("subjects", "properties", "sets", "skipped", "statements", "engine")
        totals = {field: getattr(extracted, field) for field in fields}
        out.json(totals | {"largest": [char_set._asdict() for char_set in largest]})
    else:
        _set_table(out, counted(extracted.statements, "statement"), extracted, largest)


def sets(out: GraphPrinter, version: Version, largest: Sequence[CharSet]) -> None:
    """Print a version's largest sets, under its totals."""
    if out.as_json:
        out.json([char_set._asdict() for char_set in largest])
    else:
        _set_table(out, f"Version {version.name}", version, largest)


def _set_table(out: GraphPrinter, heading: str, totals: "Version | Extraction", largest: Sequence[CharSet]) -> None:
    out.terminal.line(
        f"{heading}: {counted(totals.subjects, 'subject')}, {counted(totals.properties, 'property', 'properties')}, "
        f"{counted(totals.sets, 'set')}.\n"
    )
    rows = (
        [
            char_set.subjects,
            share(char_set.subjects, totals.subjects),
            char_set.id[:SHORT_ID_LENGTH],
            out.property_list(char_set.properties),
        ]
        for char_set in largest
    )
    out.terminal.table(["Subjects>", "Share>", "Set>", "Properties"], rows)
    out.note_if_cut(len(largest), totals.sets, "set")


def count(out: Printer, counted_in: Version | SavedForecast, counts: Count) -> None:
    """Print how many subjects of a version or a forecast have at least, and exactly, some properties."""
    kind = "version" if isinstance(counted_in, Version) else "forecast"
    out.result(
        counts._asdict() | {kind: counted_in.name},
        f"Of {counted(counted_in.subjects, 'subject')} in {kind} {counted_in.name}, {counts.at_least:,} "
        f"({share(counts.at_least, counted_in.subjects)}) have at least these properties, "
        f"and {counts.exact:,} exactly these.",
    )


def problems(out: Printer, detected: Sequence[Problem]) -> None:
    """Print each problem with its remedy, or that the graph is sound."""
    text = "\n".join(f"{problem.cause} {problem.remedy}" for problem in detected)
    sound = "The graph is sound: its edges are the Hasse diagram, counts match the home's files, and diffs balance."
    out.result({"ok": not detected, "problems": [problem._asdict() for problem in detected]}, text or sound)
