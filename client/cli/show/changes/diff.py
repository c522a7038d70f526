"""Prints what changed between two versions."""

from collections.abc import Sequence
from dataclasses import replace

from ....algebra import Move
from ...progress import TerminalProgress
from ...results.named_class import NamedClass
from ...results.rows import Rows
from ...results.versions import Changes
from ...results.wording import counted, signed
from . import markdown
from .printer import SHORT_ID_LENGTH, GraphPrinter


def changes(
    out: GraphPrinter,
    diff: Changes,
    of_class: NamedClass | None,
    violations: Sequence[str],
    limit: int | None,
    *,
    as_markdown: bool,
) -> None:
    """Print a diff's totals, its first `limit` properties and moves, and the thresholds that it passed.

    `of_class` is the class that it was narrowed to, if any. Subjects that seem to have been renamed get a warning on
    standard error.
    """
    for old, new, subjects in diff.renamed:
        TerminalProgress().warn(
            f"{counted(subjects, 'subject')} vanished under {old} and appeared under {new}. "
            f"To count them as the same, read the versions again with --rewrite {old}={new}"
        )
    shown = replace(diff, moves=Rows(diff.moves[:limit]), properties=Rows(diff.properties[:limit]))
    if out.as_json:
        class_field = {} if of_class is None else {"class": of_class.iri}
        out.json(_diff_fields(shown) | {"violations": violations} | class_field)
    elif as_markdown:
        print(markdown.render(shown, of_class, out.names, violations))
    else:
        if of_class is not None:
            out.terminal.paragraph(of_class.scope_of_diff())
        _print_tables(out, shown, violations)


def _diff_fields(diff: Changes) -> dict[str, object]:
    return vars(diff) | {
        "moves": [_move_fields(move) for move in diff.moves],
        "properties": [change._asdict() for change in diff.properties],
        "renamed": [renaming._asdict() for renaming in diff.renamed],
    }


def _move_fields(move: Move) -> dict[str, object]:
    from_id, to_id = move.ids
    return {"from": move.old, "to": move.new, "subjects": move.subjects, "from_id": from_id, "to_id": to_id}


def _print_tables(out: GraphPrinter, diff: Changes, violations: Sequence[str]) -> None:
    out.terminal.line(
        f"From {diff.old} to {diff.new}: {counted(diff.stayed, 'subject')} stayed in their set, "
        f"{diff.moved:,} moved, {diff.created:,} created, {diff.deleted:,} deleted."
    )
    if diff.properties:
        out.terminal.line("\nProperties (gained and lost count subjects that are in both versions)", "bold")
        property_rows = (
            [
                out.names.readable(change.property),
                change.before,
                change.after,
                signed(change.gained),
                signed(-change.lost),
            ]
            for change in diff.properties
        )
        out.terminal.table(["Property", "Before>", "After>", "Gained>", "Lost>"], property_rows)
    if diff.moves:
        out.terminal.line("\nLargest moves", "bold")
        move_rows = (_move_row(out, move) for move in diff.moves)
        out.terminal.table(["Subjects>", "Change", "Other properties", "Move>"], move_rows)
        out.note_if_cut(len(diff.moves), diff.pairs, "move")
    for violation in violations:
        out.terminal.line(f"\nOver the limit: {violation}", "bold red")


def _move_row(out: GraphPrinter, move: Move) -> list[object]:
    """The last cell is FROM:TO as `subjects --move` takes it, with no id for the empty set."""
    from_id, to_id = move.ids
    short_from = from_id[:SHORT_ID_LENGTH] if move.old else ""
    short_to = to_id[:SHORT_ID_LENGTH] if move.new else ""
    other_properties = set(move.old or move.new)
    if move.old and move.new:
        other_properties &= set(move.new)
    return [move.subjects, out.describe_move(move), out.property_list(other_properties), f"{short_from}:{short_to}"]
