"""A diff as GitHub's Markdown, for a pull request."""

import re
from collections.abc import Iterable, Sequence

from ....algebra.base.property_names import Names
from ...progress import printable
from ...results.versions import Changes
from ...results.wording import counted, signed


def _code(text: str) -> str:
    """Within a code span nothing is markup but the bar, which would end a table's cell."""
    fence = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    pad = " " * (len(fence) > 1)
    return fence + pad + printable(text).replace("|", "\\|") + pad + fence


def _table(columns: str, rows: Iterable[Sequence[object]]) -> list[str]:
    names = columns.split("|")
    lines = [[name.removesuffix(">") for name in names], ["--:" if name.endswith(">") else "---" for name in names]]
    cells = ([f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row] for row in rows)
    return ["", *(f"| {' | '.join(line)} |" for line in [*lines, *cells])]


def render(changes: Changes, names: Names, violations: Sequence[str]) -> str:
    def listed(iris: Iterable[str], sign: str = "") -> list[str]:
        return sorted(_code(sign + names.readable(iri)) for iri in iris)

    lines = [f"### Schema changes from {_code(changes.old)} to {_code(changes.new)}", ""]
    lines += [f"- **Over the limit:** {_code(violation)}" for violation in violations] + [""] * bool(violations)
    lines.append(
        f"{counted(changes.stayed, 'subject')} stayed in their set, {changes.moved:,} moved, "
        f"{changes.created:,} created, {changes.deleted:,} deleted."
    )
    for old, new, subjects in changes.renamed:
        lines += ["", f"{counted(subjects, 'subject')} vanished under {_code(old)} and appeared under {_code(new)}."]
    if changes.properties:
        rows = (
            [*listed([p.property]), p.before, p.after, signed(p.gained), signed(-p.lost)] for p in changes.properties
        )
        lines += _table("Property|Before>|After>|Gained>|Lost>", rows)
    if changes.moves:
        described = (
            listed(m.adds, "+") + listed(m.drops, "-")
            if m.old and m.new
            else ["created with" if m.new else "deleted with", *listed(m.old or m.new)]
            for m in changes.moves
        )
        lines += _table(
            "Subjects>|Change", ([m.subjects, " ".join(text)] for m, text in zip(changes.moves, described, strict=True))
        )
        if len(changes.moves) < changes.pairs:
            lines += ["", f"These are the largest {len(changes.moves):,} of {changes.pairs:,} moves."]
    return "\n".join(lines)
