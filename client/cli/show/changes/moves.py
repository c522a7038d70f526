"""Prints a diff's tables of properties and of moves."""

from .....algebra import Move
from .....base.wording.numbers import signed
from .....review.changes import Changes
from ..printer import SHORT_ID_LENGTH, GraphPrinter


def print_tables(out: GraphPrinter, diff: Changes, limit: int | None) -> None:
    """Print the properties that changed most, and the largest moves."""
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
            for change in diff.properties[:limit]
        )
        out.terminal.table(["Property", "Before>", "After>", "Gained>", "Lost>"], property_rows, whole_names=True)
        out.note_if_cut(len(diff.properties[:limit]), len(diff.properties), "row")
    if diff.moves:
        out.terminal.line("\nLargest moves", "bold")
        move_rows = (_move_row(out, move) for move in diff.moves[:limit])
        out.terminal.table(["Subjects>", "Change", "Other properties", "Move>"], move_rows)
        out.note_if_cut(len(diff.moves[:limit]), diff.pairs, "move")


def _move_row(out: GraphPrinter, move: Move) -> list[object]:
    """The last cell is FROM:TO as `subjects --move` takes it, with no id for the empty set."""
    from_id, to_id = move.ids
    short_from = from_id[:SHORT_ID_LENGTH] if move.old else ""
    short_to = to_id[:SHORT_ID_LENGTH] if move.new else ""
    other_properties = set(move.old or move.new)
    if move.old and move.new:
        other_properties &= set(move.new)
    return [move.subjects, out.describe_move(move), out.property_list(other_properties), f"{short_from}:{short_to}"]
