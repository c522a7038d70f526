"""Prints the answers about subjects and concepts."""

from itertools import groupby

from ....algebra import Move
from ....algebra.forecasting.outlook import LEAST_SAMPLE
from ....algebra.order.concepts import ConceptLattice, Neighbourhood
from ....base.findings import Change
from ....base.wording.numbers import counted, share
from ....loader.sources.paths import abridged
from ...progress import TerminalProgress
from ...results.change_wording import ChangeWording
from ...results.versions import Subject
from ...versions.catalog import Catalog
from ...versions.subjects import Subjects
from .changes.statements import by_subject, print_lines
from .printer import GraphPrinter, Printer

# Beyond this many, the properties that were set aside are counted and not named.
_MOST_NAMED = 3


def subject(out: GraphPrinter, result: Subject, catalog: Catalog, limit: int | None) -> None:
    """Print one subject's set in each version, its classes, and up to `limit` of its gaps and its likely next sets."""
    if out.as_json:
        lists = {
            "sets": [{"version": name, "properties": properties} for name, properties in result.sets.items()],
            "next_sets": [next_set._asdict() for next_set in result.next_sets[:limit]],
            "lacking": [gap._asdict() for gap in result.lacking[:limit]],
            "values": [change._asdict() for change in result.values],
        }
        out.json(vars(result) | lists)
        return

    history = []
    latest: tuple[str, ...] = ()
    for version, properties in result.sets.items():
        values = sum(change.version == version for change in result.values) if latest and properties else 0
        history.append([version, _describe_step(out, latest, properties, values)])
        latest = properties
    out.terminal.line(result.iri + "\n")
    out.terminal.table(["Version", "Properties"], history)
    _print_values(out, result, limit)
    if not latest:
        return

    latest_version = catalog.find(list(result.sets)[-1])
    peer_class = None
    if result.classes is None:
        out.terminal.sentence(f"\nIts classes are unknown. {catalog.graph.no_profile_error(latest_version)}")
    elif not result.classes:
        out.terminal.sentence("\nIt has no class.")
    else:
        names = catalog.class_names([latest_version])
        listed = ", ".join(map(names.readable, result.classes))
        out.terminal.sentence(f"\nIt is a member of {listed}.")
        if result.peer_class is None:
            out.terminal.sentence(f"No class of it has {LEAST_SAMPLE} other members to compare it with.")
        else:
            peer_class = names.readable(result.peer_class)
    _print_gaps(out, result, _describe_peers(out, result, latest, peer_class), limit)
    _print_prospects(out, result, latest, limit)


def _print_values(out: GraphPrinter, result: Subject, limit: int | None) -> None:
    """Up to `limit` of each version's changes. Those of a version that lacks the subject go without saying."""
    for version, changes in groupby(result.values, lambda change: change.version):
        if result.sets[version]:
            rows = [Change(result.iri, None, *change[1:]) for change in changes]
            out.terminal.line()
            out.terminal.line(version, "bold")
            for _, lines in by_subject(rows[:limit], ChangeWording(rows, out.names)):
                print_lines(out, lines)
            out.note_if_cut(len(rows[:limit]), len(rows), "value")
    if result.without_values:
        out.terminal.sentence(f"\nIts values are not kept in {abridged(list(result.without_values))}.")


def _describe_peers(out: GraphPrinter, result: Subject, latest: tuple[str, ...], peer_class: str | None) -> str:
    """Those that a subject is compared with, as in "412 other members of ex:Unit with all its properties"."""
    if peer_class is None:
        peers = counted(result.peers, "other subject")
    else:
        peers = f"{counted(result.peers, 'other member')} of {peer_class}"
    shared_count = len(latest) - len(result.set_aside)
    if not result.set_aside:
        return f"{peers} with all its properties"
    if not shared_count:
        return peers
    if len(result.set_aside) <= _MOST_NAMED:
        return f"{peers} with all its properties, leaving aside {out.property_list(result.set_aside)}"
    return f"{peers} with the commonest {shared_count:,} of its {len(latest):,} properties"


def _print_gaps(out: GraphPrinter, result: Subject, peers: str, limit: int | None) -> None:
    if result.peers < LEAST_SAMPLE:
        out.terminal.sentence(f"\nToo few are like it to say what it lacks: {peers}, where it takes {LEAST_SAMPLE}.")
    elif not result.lacking:
        out.terminal.sentence(f"\nOf the {peers}, none has a property that it lacks.")
    else:
        out.terminal.sentence(f"\nOf the {peers}, these shares have what it lacks.")
        rows = [[share(gap.share, 1), out.names.readable(gap.property)] for gap in result.lacking[:limit]]
        out.terminal.table(["Share>", "Property"], rows)
        out.note_if_cut(len(rows), len(result.lacking), "gap")


def _print_prospects(out: GraphPrinter, result: Subject, latest: tuple[str, ...], limit: int | None) -> None:
    cases = f"{counted(result.seen, 'recent case')} of a subject with its set"
    if result.chance_of_change is None:
        out.terminal.sentence(
            f"\nThere are too few cases to give its chance of changing: {cases}. "
            f"It takes {LEAST_SAMPLE} subjects with that set or one near it, in a version before the last."
        )
        return
    if result.seen_within:
        cases += f" or one that differs in at most {counted(result.seen_within, 'property', 'properties')}"
    out.terminal.sentence(f"\nIts chance of changing in the next version is {result.chance_of_change:.1%}, by {cases}.")
    if result.next_sets:
        rows = [
            [share(next_set.chance, 1), out.describe_move(Move(latest, next_set.properties, subjects=1))]
            for next_set in result.next_sets[:limit]
        ]
        out.terminal.table(["Chance>", "Next change"], rows)
        out.note_if_cut(len(rows), len(result.next_sets), "change")


def _describe_step(out: GraphPrinter, before: tuple[str, ...], after: tuple[str, ...], values: int) -> str:
    """How a subject's set and so many `values` changed from one version to the next. For a new one, its properties."""
    if not after:
        return "absent"
    if not before:
        return out.property_list(after)
    if after == before:
        return f"the same, and {counted(values, 'value')} changed" if values else "unchanged"
    return out.describe_move(Move(before, after, subjects=1))


def subjects(out: Printer, selected: Subjects, limit: int | None, offset: int) -> None:
    """Print a page of subjects, one to a line. Their number in all goes to standard error."""
    page = selected.page(limit, offset)
    if out.as_json:
        out.json(page)
    else:
        for iri in page:
            out.terminal.line(iri)
    if not out.as_json or limit or offset:
        note_total(selected, len(page), limit, offset)


def note_total(selected: Subjects, given: int, limit: int | None, offset: int) -> None:
    """After a page of `given` subjects, say on standard error how many there are in all, and how to get the rest."""
    is_whole = not offset and (not limit or given < limit)
    total = given if is_whole else selected.count()
    note = f"{counted(total, 'subject')} in all."
    if offset + given < total:
        note += f" There are more: --offset {offset + given} goes on, and --limit 0 gives all."
    TerminalProgress().note(note)


def concept(out: GraphPrinter, neighbourhood: Neighbourhood, limit: int | None) -> None:
    """Print a formal concept, and up to `limit` each of its broader and its narrower neighbours."""
    if out.as_json:
        fields = neighbourhood.concept._asdict()
        fields["broader"] = [neighbour._asdict() for neighbour in neighbourhood.broader[:limit]]
        fields["narrower"] = [neighbour._asdict() for neighbour in neighbourhood.narrower[:limit]]
        out.json(fields)
        return
    intent, subject_count = neighbourhood.concept
    if not subject_count:
        out.terminal.sentence("No subject has all these properties.")
        return
    shared_properties = out.property_list(intent) or "nothing in common"
    out.terminal.sentence(f"These {counted(subject_count, 'subject')} all have: {shared_properties}")
    for title, sign, neighbours in (
        ("Broader concepts", "-", neighbourhood.broader),
        ("Narrower concepts", "+", neighbourhood.narrower),
    ):
        if not neighbours:
            continue
        rows = [
            [neighbour.subjects, out.property_list(set(neighbour.intent) ^ set(intent), sign)]
            for neighbour in neighbours[:limit]
        ]
        out.terminal.line()
        out.terminal.table(["Subjects>", title], rows)
        out.note_if_cut(len(rows), len(neighbours), "concept")


def concepts(out: GraphPrinter, lattice: ConceptLattice, limit: int | None) -> None:
    """Print the `limit` largest formal concepts, and in JSON also the edges between them."""
    largest = lattice.concepts[:limit]
    if out.as_json:
        edges = [edge for edge in lattice.edges if max(edge) < len(largest)]
        out.json({"concepts": [concept._asdict() for concept in largest], "edges": edges})
        return
    rows = ([concept.subjects, out.property_list(concept.intent) or "nothing in common"] for concept in largest)
    out.terminal.table(["Subjects>", "Intent"], rows)
    out.note_if_cut(len(largest), len(lattice.concepts), "concept")
