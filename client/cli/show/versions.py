"""Prints versions, their sets and counts, and the problems that `check` found."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

from ....algebra import CharSet, Lattice
from ....cypher.versions.records import Version
from ...results.named_class import NamedClass
from ...results.versions import Loaded, Problem
from ...results.wording import counted, share
from .printer import SHORT_ID_LENGTH, GraphPrinter, Printer

if TYPE_CHECKING:  # only `extract` needs the loader, which is slow to import
    from ....loader.extraction.sets import Extraction
    from ...versions.questions import Counted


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


def sets_of_class(out: GraphPrinter, version: Version, named: NamedClass, lattice: Lattice, limit: int | None) -> None:
    """Print the `limit` largest sets in the lattice of a class's members, under its totals."""
    largest = lattice.sets(limit)
    if out.as_json:
        out.json([char_set._asdict() for char_set in largest])
        return
    out.terminal.line(
        f"Version {version.name}: {named.members(lattice.subjects)}, "
        f"{counted(len(lattice.properties), 'property', 'properties')}, {counted(len(lattice), 'set')}."
    )
    if largest:
        out.terminal.line()
        _set_rows(out, largest, lattice.subjects, len(lattice))


def _set_table(out: GraphPrinter, heading: str, totals: "Version | Extraction", largest: Sequence[CharSet]) -> None:
    out.terminal.line(
        f"{heading}: {counted(totals.subjects, 'subject')}, {counted(totals.properties, 'property', 'properties')}, "
        f"{counted(totals.sets, 'set')}.\n"
    )
    _set_rows(out, largest, totals.subjects, totals.sets)


def _set_rows(out: GraphPrinter, largest: Sequence[CharSet], subjects: int, set_count: int) -> None:
    rows = (
        [
            char_set.subjects,
            share(char_set.subjects, subjects),
            char_set.id[:SHORT_ID_LENGTH],
            out.property_list(char_set.properties),
        ]
        for char_set in largest
    )
    out.terminal.table(["Subjects>", "Share>", "Set>", "Properties"], rows)
    out.note_if_cut(len(largest), set_count, "set")


def count(out: Printer, result: "Counted") -> None:
    """Print how many subjects of a version, a forecast or a class have at least, and exactly, some properties."""
    counts = result.counts
    kind = "version" if isinstance(result.counted_in, Version) else "forecast"
    fields = counts._asdict() | {kind: result.counted_in.name}
    if result.of_class is not None:
        fields |= {"class": result.of_class.iri, "members": result.total}
        out.result(fields, _count_of_members(result, result.of_class))
        return
    out.result(
        fields,
        f"Of {counted(result.total, 'subject')} in {kind} {result.counted_in.name}, {counts.at_least:,} "
        f"({share(counts.at_least, result.total)}) have at least these properties, "
        f"and {counts.exact:,} exactly these.",
    )


def _count_of_members(result: "Counted", named: NamedClass) -> str:
    """An exact count of 0 is left out: it is what any properties give that are named without the class property."""
    version = result.counted_in
    members = named.members(result.total)
    if not result.properties or not result.total:
        return (
            f"Version {version.name} has {members}, "
            f"{share(result.total, version.subjects)} of its {counted(version.subjects, 'subject')}."
        )
    exact, at_least = result.counts
    verb = "has" if at_least == 1 else "have"
    wanted = "this property" if len(result.properties) == 1 else "these properties"
    sentence = (
        f"Of {members} in version {version.name}, {at_least:,} ({share(at_least, result.total)}) {verb} {wanted}, "
        f"and {counted(result.total - at_least, 'does', 'do')} not."
    )
    return f"{sentence} {counted(exact, 'has', 'have')} no other property." if exact else sentence


def problems(out: Printer, detected: Sequence[Problem]) -> None:
    """Print each problem with its remedy, or that the graph is sound."""
    text = "\n".join(f"{problem.cause} {problem.remedy}" for problem in detected)
    sound = "The graph is sound: its edges are the Hasse diagram, counts match the home's files, and diffs balance."
    out.result({"ok": not detected, "problems": [problem._asdict() for problem in detected]}, text or sound)
