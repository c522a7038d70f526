"""Prints graphs and versions, their properties, sets and counts, and the problems that `check` found."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ....algebra import CharSet, Lattice
from ....algebra.forecasting.prediction import PredictedSet
from ....algebra.layout import SetClasses
from ....algebra.order.family import ID_DTYPE
from ....base.versions import Version
from ....base.wording.numbers import counted, percentage, share, share_of_all, size
from ...graph.stored_graph import GraphSummary
from ...results.named_class import NamedClass
from ...results.versions import Loaded, Problem
from ..layout import NARROW_GAP, wrap
from ..set_descriptions import Description, ListedSet, describe_sets
from .printer import SHORT_ID_LENGTH, GraphPrinter, Printer
from .tables import cell_text

if TYPE_CHECKING:  # only `extract` needs the loader, which is slow to import
    from ....loader.extraction.sets import Extraction
    from ...versions.questions import Counted


# With the sentences above and below them, these many lines of sets fit a screen of 50.
_LINES_OF_SETS = 36
_NARROWEST_PROPERTIES = 30

# A column of numbers: its title, and a value for each set.
Figures = tuple[str, Sequence[object]]


class SetStyle(NamedTuple):
    """How to show sets: `full` with all their properties, or else abridged, and then perhaps cut to `one_screen`."""

    full: bool
    one_screen: bool


def graphs(out: Printer, summaries: Sequence[GraphSummary]) -> None:
    """Print graphs with their versions, and with their datasets if any has an overlap."""
    if out.as_json:
        out.json([summary._asdict() for summary in summaries])
        return
    if not summaries:
        out.terminal.sentence("There are no graphs. Make one with `kglattice load` or `kglattice overlap load`.")
        return
    columns: dict[str, Sequence[object]] = {
        "Graph": [summary.graph for summary in summaries],
        "Versions>": [summary.versions for summary in summaries],
        "Latest": [summary.latest for summary in summaries],
    }
    if any(summary.datasets for summary in summaries):
        columns["Datasets>"] = [summary.datasets for summary in summaries]
    out.terminal.table_of_columns(columns)


def loaded(out: Printer, results: Sequence[Loaded]) -> None:
    """Print the versions of a load, each with what the load did to it."""
    if out.as_json:
        out.json([_version_fields(result.version) | {"status": result.status} for result in results])
        return
    columns = _version_columns([result.version for result in results])
    columns["Status"] = [result.status for result in results]
    out.terminal.table_of_columns(columns)


def versions(out: Printer, stored: Sequence[Version], bytes_at_home: Sequence[int]) -> None:
    """Print versions with their numbers of subjects, properties and sets, and the size of their files."""
    if out.as_json:
        out.json([_version_fields(version) for version in stored])
    else:
        out.terminal.table_of_columns(_version_columns(stored) | {"In the home>": list(map(size, bytes_at_home))})


def _version_fields(version: Version) -> dict[str, object]:
    return {
        field: value
        for field, value in asdict(version).items()
        if field not in ("key", "kind", "statements", "reading")
    }


def _version_columns(stored: Sequence[Version]) -> dict[str, Sequence[object]]:
    """The columns of a table of versions. Dates, skipped lines and statements get one only if they tell something."""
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
    if any(version.kept < 1 for version in stored):
        words: dict[float, str] = {0: "none", 1: "all"}
        columns["Statements>"] = [words.get(version.kept) or percentage(version.kept) for version in stored]
    return columns


def properties(
    out: GraphPrinter,
    version: Version,
    named: NamedClass | None,
    subjects: Mapping[str, int],
    total: int,
    limit: int | None,
) -> None:
    """Print the `limit` commonest properties, each with its `subjects` among the `total` of a version or a class."""
    commonest = sorted(subjects, key=lambda iri: (-subjects[iri], iri))[:limit]
    if out.as_json:
        out.json([{"property": iri, "subjects": subjects[iri], "share": subjects[iri] / total} for iri in commonest])
        return
    among = counted(total, "subject") if named is None else named.members(total)
    out.terminal.sentence(f"Version {version.name}: {among}, {counted(len(subjects), 'property', 'properties')}.")
    if commonest:
        rows = ([out.names.readable(iri), subjects[iri], share_of_all(subjects[iri], total)] for iri in commonest)
        out.terminal.line()
        out.terminal.table(["Property", "Subjects>", "Share>"], rows)
        out.note_if_cut(len(commonest), len(subjects), "row")


def extraction(out: GraphPrinter, extracted: "Extraction", limit: int | None, *, full: bool) -> None:
    """Print an extraction's totals and its `limit` largest sets."""
    largest = extracted.lattice.sets(limit)
    if out.as_json:
        fields = ("subjects", "properties", "sets", "skipped", "statements", "engine")
        totals = {field: getattr(extracted, field) for field in fields}
        out.json(totals | {"largest": [char_set._asdict() for char_set in largest]})
        return
    _print_totals(out, counted(extracted.statements, "statement"), extracted)
    style = SetStyle(full, one_screen=False)
    set_table(out, largest, extracted.sets, _sizes(largest, extracted.subjects), None, style)


def sets(out: GraphPrinter, version: Version, largest: Sequence[CharSet], classes: SetClasses, style: SetStyle) -> None:
    """Print a version's largest sets, under its totals."""
    if out.as_json:
        out.json([char_set._asdict() for char_set in largest])
        return
    _print_totals(out, f"Version {version.name}", version)
    set_table(out, largest, version.sets, _sizes(largest, version.subjects), classes, style)
    note_if_no_profile(out, version)


def sets_of_class(
    out: GraphPrinter, version: Version, named: NamedClass, lattice: Lattice, limit: int | None, style: SetStyle
) -> None:
    """Print the `limit` largest sets in the lattice of a class's members, under its totals."""
    largest = lattice.sets(limit)
    if out.as_json:
        out.json([char_set._asdict() for char_set in largest])
        return
    out.terminal.sentence(
        f"Version {version.name}: {named.members(lattice.subjects)}, "
        f"{counted(len(lattice.properties), 'property', 'properties')}, {counted(len(lattice), 'set')}."
    )
    if largest:
        out.terminal.line()
        set_table(out, largest, len(lattice), _sizes(largest, lattice.subjects), None, style)


def _print_totals(out: GraphPrinter, heading: str, totals: "Version | Extraction") -> None:
    out.terminal.sentence(
        f"{heading}: {counted(totals.subjects, 'subject')}, {counted(totals.properties, 'property', 'properties')}, "
        f"{counted(totals.sets, 'set')}.\n"
    )


def _sizes(largest: Sequence[CharSet], subjects: int) -> list[Figures]:
    return [
        ("Subjects", [char_set.subjects for char_set in largest]),
        ("Share", [share(char_set.subjects, subjects) for char_set in largest]),
    ]


def set_table(
    out: GraphPrinter,
    largest: Sequence[CharSet | PredictedSet],
    set_count: int,
    figures: Sequence[Figures],
    classes: SetClasses | None,
    style: SetStyle,
) -> None:
    """Print the largest of `set_count` sets, each with its figures, its id and its description, and say what is cut."""
    class_of = classes(np.array([shown.id for shown in largest], ID_DTYPE)) if classes and largest else {}
    listed = [ListedSet(shown.id[:SHORT_ID_LENGTH], shown.properties, class_of.get(shown.id)) for shown in largest]
    width = max(room_for_properties(out, figures), _NARROWEST_PROPERTIES)
    descriptions = describe_sets(listed, out.names, None if style.full else width)
    if style.one_screen and not style.full:
        line_totals = accumulate(len(wrap(description.text, width)) for description in descriptions)
        descriptions = descriptions[: sum(total <= _LINES_OF_SETS for total in line_totals) or 1]

    titles = [*(f"{title}>" for title, _ in figures), "Set>", "[Class] and properties" if class_of else "Properties"]
    rows = (
        [*(values[row] for _, values in figures), listed[row].short_id, description.text]
        for row, description in enumerate(descriptions)
    )
    out.terminal.table(titles, rows)
    out.note_if_cut(len(descriptions), set_count, "set")
    _note_if_abridged(out, descriptions)


def room_for_properties(out: Printer, figures: Sequence[Figures]) -> int:
    """The width that a table of sets has left, beside these figures and the ids."""
    widths = [max(len(cell_text(value)) for value in (title, *values)) for title, values in figures]
    return out.terminal.width - sum(width + NARROW_GAP for width in (*widths, SHORT_ID_LENGTH))


def _note_if_abridged(out: Printer, descriptions: Sequence[Description]) -> None:
    notes = []
    if any(description.is_relative for description in descriptions):
        notes.append('"as ID +a -b" is that set with a and without b.')
    if any(description.is_cut for description in descriptions):
        notes.append("A list that is cut starts with what tells the set from the others.")
    if notes:
        out.terminal.sentence(" ".join([*notes, "--full lists every property."]), "dim")


def note_if_no_profile(out: Printer, version: Version) -> None:
    """Under a table of sets, say why it names no classes, if the version has no profile."""
    if version.profile is None:
        out.terminal.sentence(f"Version {version.name} has no profile. Load its source again to see classes.", "dim")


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
