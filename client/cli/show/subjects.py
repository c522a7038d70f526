"""Prints the answers about subjects and concepts."""

from ....algebra import Move
from ....algebra.order.concepts import ConceptLattice, Neighbourhood
from ...progress import TerminalProgress
from ...results.versions import Subject
from ...results.wording import counted, share
from ...versions.subjects import Subjects
from .versions import Output


def subject(out: Output, found: Subject, limit: int | None) -> None:
    lists = {
        "sets": [{"version": name, "properties": properties} for name, properties in found.sets.items()],
        "next_sets": [one._asdict() for one in found.next_sets[:limit]],
        "lacking": [one._asdict() for one in found.lacking[:limit]],
    }
    if out.printed(vars(found) | lists):
        return
    rows, last = [], tuple[str, ...]()
    for name, own in found.sets.items():
        described = "absent" if not own else "unchanged" if own == last else out.change(Move(last, own, 1))
        rows.append([name, out.listed(own) if own and not last else described])
        last = own
    out.terminal.table(["Version", found.iri], rows)
    if found.chance_of_change is not None:
        out.terminal.line(
            f"\nIts chance of changing in the next version is {found.chance_of_change:.1%}, "
            f"by {counted(found.seen, 'recent case')} of a subject with its set."
        )
    elif last:
        out.terminal.line("\nNo recent version before the last has its set, so its chance of changing is unknown.")
    if found.next_sets:
        moves = ([share(one.chance, 1), out.change(Move(last, one.properties, 1))] for one in found.next_sets[:limit])
        out.terminal.table(["Chance>", "Next change"], moves)
    if found.lacking:
        out.terminal.line(f"\nOf the {counted(found.peers, 'subject')} most like it, these shares have what it lacks.")
        lacking = ([share(one.share, 1), out.names.readable(one.property)] for one in found.lacking[:limit])
        out.terminal.table(["Share>", "Property"], lacking)


def subjects(out: Output, found: Subjects, limit: int | None, offset: int) -> None:
    page = found.page(limit and limit + 1, offset)
    if not out.printed(page[:limit]):
        for one in page[:limit]:
            out.terminal.line(one)
        if limit and len(page) > limit:
            TerminalProgress().note(f"There are more. --offset {offset + limit} goes on, and --limit 0 shows all.")


def concept(out: Output, found: Neighbourhood, limit: int | None) -> None:
    sides = {"broader": found.broader, "narrower": found.narrower}
    if out.printed(found.concept._asdict() | {side: [c._asdict() for c in own[:limit]] for side, own in sides.items()}):
        return
    intent, extent = found.concept
    if extent:
        out.terminal.line(f"These {counted(extent, 'subject')} all have: {out.listed(intent) or 'nothing in common'}")
    else:
        out.terminal.line("No subject has all these properties.")
    for side, own in sides.items():
        if own and extent:
            out.terminal.line()
            changes = (
                [c.subjects, out.listed(set(c.intent) ^ set(intent), "-" if side == "broader" else "+")]
                for c in own[:limit]
            )
            out.terminal.table(["Subjects>", f"{side.title()} concepts"], changes)
            out.more(len(own[:limit]), len(own), "concept")


def concepts(out: Output, found: ConceptLattice, limit: int | None) -> None:
    shown = found.concepts[:limit]
    edges = [edge for edge in found.edges if max(edge) < len(shown)]
    if not out.printed({"concepts": [one._asdict() for one in shown], "edges": edges}):
        out.terminal.table(["Subjects>", "Intent"], ([one.subjects, out.listed(one.intent)] for one in shown))
        out.more(len(shown), len(found.concepts), "concept")
