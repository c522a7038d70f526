"""Prints the answers about subjects and concepts."""

from ....algebra import Move
from ....algebra.order.concepts import ConceptLattice, Neighbourhood
from ...progress import TerminalProgress
from ...results.versions import Subject
from ...results.wording import counted, share
from ...versions.subjects import Subjects
from .printer import GraphPrinter, Printer


def subject(out: GraphPrinter, result: Subject, limit: int | None) -> None:
    """Print one subject's set in each version, and up to `limit` of its likely next sets and of its gaps."""
    next_sets = result.next_sets[:limit]
    gaps = result.lacking[:limit]
    if out.as_json:
        lists = {
            "sets": [{"version": name, "properties": properties} for name, properties in result.sets.items()],
            "next_sets": [next_set._asdict() for next_set in next_sets],
            "lacking": [gap._asdict() for gap in gaps],
        }
        out.json(vars(result) | lists)
        return

    history = []
    latest: tuple[str, ...] = ()
    for version, properties in result.sets.items():
        history.append([version, _describe_step(out, latest, properties)])
        latest = properties
    out.terminal.table(["Version", result.iri], history)

    if result.chance_of_change is not None:
        out.terminal.line(
            f"\nIts chance of changing in the next version is {result.chance_of_change:.1%}, "
            f"by {counted(result.seen, 'recent case')} of a subject with its set."
        )
    elif latest:
        out.terminal.line("\nNo recent version before the last has its set, so its chance of changing is unknown.")
    if next_sets:
        move_rows = (
            [share(next_set.chance, 1), out.describe_move(Move(latest, next_set.properties, subjects=1))]
            for next_set in next_sets
        )
        out.terminal.table(["Chance>", "Next change"], move_rows)
    if gaps:
        out.terminal.line(f"\nOf the {counted(result.peers, 'subject')} most like it, these shares have what it lacks.")
        gap_rows = ([share(gap.share, 1), out.names.readable(gap.property)] for gap in gaps)
        out.terminal.table(["Share>", "Property"], gap_rows)


def _describe_step(out: GraphPrinter, before: tuple[str, ...], after: tuple[str, ...]) -> str:
    """How a subject's set changed from one version to the next. For one that is new, all its properties."""
    if not after:
        return "absent"
    if not before:
        return out.property_list(after)
    if after == before:
        return "unchanged"
    return out.describe_move(Move(before, after, subjects=1))


def subjects(out: Printer, selected: Subjects, limit: int | None, offset: int) -> None:
    """Print a page of subjects, one to a line. A note that there are more goes to standard error."""
    page = selected.page(limit + 1 if limit else None, offset)  # the extra row shows whether there are more
    if out.as_json:
        out.json(page[:limit])
        return
    for iri in page[:limit]:
        out.terminal.line(iri)
    if limit and len(page) > limit:
        TerminalProgress().note(f"There are more. --offset {offset + limit} goes on, and --limit 0 shows all.")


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
        out.terminal.line("No subject has all these properties.")
        return
    shared_properties = out.property_list(intent) or "nothing in common"
    out.terminal.line(f"These {counted(subject_count, 'subject')} all have: {shared_properties}")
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
    rows = ([concept.subjects, out.property_list(concept.intent)] for concept in largest)
    out.terminal.table(["Subjects>", "Intent"], rows)
    out.note_if_cut(len(largest), len(lattice.concepts), "concept")
