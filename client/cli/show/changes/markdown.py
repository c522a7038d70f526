"""A diff as GitHub's Markdown, for a pull request."""

import re
from collections.abc import Iterable, Sequence

from ....algebra import Move
from ....algebra.base.property_names import Names
from ...progress import printable
from ...results.named_class import NamedClass
from ...results.versions import Changes, PropertyChange
from ...results.wording import counted, signed


def render(changes: Changes, of_class: NamedClass | None, names: Names, violations: Sequence[str]) -> str:
    """A heading, the thresholds that were passed, the totals, and tables of the properties and the moves."""
    lines = [f"### Schema changes from {_code(changes.old)} to {_code(changes.new)}", ""]
    if of_class is not None:
        lines += [of_class.scope_of_diff(_code), ""]
    if violations:
        lines += [f"- **Over the limit:** {_code(violation)}" for violation in violations]
        lines.append("")
    lines.append(
        f"{counted(changes.stayed, 'subject')} stayed in their set, {changes.moved:,} moved, "
        f"{changes.created:,} created, {changes.deleted:,} deleted."
    )
    for old, new, subjects in changes.renamed:
        lines += ["", f"{counted(subjects, 'subject')} vanished under {_code(old)} and appeared under {_code(new)}."]
    if changes.properties:
        property_rows = (_property_row(change, names) for change in changes.properties)
        lines += ["", *_table(["Property", "Before>", "After>", "Gained>", "Lost>"], property_rows)]
    if changes.moves:
        move_rows = ([move.subjects, _describe_move(move, names)] for move in changes.moves)
        lines += ["", *_table(["Subjects>", "Change"], move_rows)]
        if len(changes.moves) < changes.pairs:
            lines += ["", f"These are the largest {len(changes.moves):,} of {changes.pairs:,} moves."]
    return "\n".join(lines)


def _property_row(change: PropertyChange, names: Names) -> list[object]:
    name = _code(names.readable(change.property))
    return [name, change.before, change.after, signed(change.gained), signed(-change.lost)]


def _describe_move(move: Move, names: Names) -> str:
    def code_spans(iris: Iterable[str], sign: str = "") -> list[str]:
        return sorted(_code(sign + names.readable(iri)) for iri in iris)

    if not move.new:
        words = ["deleted with", *code_spans(move.old)]
    elif not move.old:
        words = ["created with", *code_spans(move.new)]
    else:
        words = code_spans(move.adds, "+") + code_spans(move.drops, "-")
    return " ".join(words)


def _code(text: str) -> str:
    """The text as a code span. Within one nothing is markup but the bar, which would end a table's cell."""
    most_backticks = max(map(len, re.findall("`+", text)), default=0)
    fence = "`" * (most_backticks + 1)
    padding = " " if most_backticks else ""
    escaped = printable(text).replace("|", "\\|")
    return f"{fence}{padding}{escaped}{padding}{fence}"


def _table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    """The lines of a table. A column whose title ends in ">" is aligned to the right."""
    header = [title.removesuffix(">") for title in titles]
    alignments = ["--:" if title.endswith(">") else "---" for title in titles]
    return [_table_line(row) for row in (header, alignments, *rows)]


def _table_line(row: Sequence[object]) -> str:
    cells = (f"{value:,}" if isinstance(value, int) else str(value) for value in row)
    return f"| {' | '.join(cells)} |"
