"""Prints what changed between two versions: the verdict, the findings, and on request the moves."""

from typing import NamedTuple

from .....algebra import Move
from .....base.findings import INFO, Finding, verdict_of
from .....base.wording.numbers import counted, signed
from .....review.changes import Changes
from .....review.gate.judging import Judgement
from .....review.verdict import HEADINGS, alike, group_sentence, left_out, tally, verdict_in_words
from ....progress import TerminalProgress
from ....results.named_class import NamedClass
from ...options import rows_to_show
from ..printer import SHORT_ID_LENGTH, GraphPrinter
from . import markdown
from .findings import STYLES, example_line, scope_of_findings, totals, wrapped

SCREEN_LINES = 45
HARMLESS_ON_A_SCREEN = 5
_LINES_FOR_THE_CUT = 3
_BULLET = "  - "


class Layout(NamedTuple):
    """What the user asked to see. `limit` is the option as it was given: 0 for all, and None for the default."""

    limit: int | None
    with_moves: bool
    as_markdown: bool


class _Line(NamedTuple):
    text: str = ""
    style: str | None = None


def changes(
    out: GraphPrinter, diff: Changes, of_class: NamedClass | None, judgement: Judgement, layout: Layout
) -> None:
    """Print a diff that lists every property. `of_class` is the class that it was narrowed to, if any."""
    for old, new, _ in diff.renamed:
        TerminalProgress().note(f"To count moved subjects as the same, read the versions with --rewrite {old}={new}")
    limit = rows_to_show(layout.limit, out.as_json)
    if out.as_json:
        class_field = {} if of_class is None else {"class": of_class.iri}
        out.json(_diff_fields(diff, judgement, limit) | class_field)
    elif layout.as_markdown:
        print(markdown.diff(diff, of_class, judgement, out.names, limit, with_moves=layout.with_moves))
    else:
        for line in _screen(diff, of_class, judgement, layout, out.terminal.width):
            out.terminal.line(*line)
        if layout.with_moves:
            _print_tables(out, diff, limit)


def _diff_fields(diff: Changes, judgement: Judgement, limit: int | None) -> dict[str, object]:
    accepted = set(judgement.accepted)
    return {
        **{name: getattr(diff, name) for name in ("old", "new", "stayed", "moved", "created", "deleted", "pairs")},
        "verdict": verdict_of(judgement.findings),
        "findings": [finding.to_dict() | {"accepted": finding in accepted} for finding in diff.findings],
        "not_checked": diff.not_checked,
        "moves": [_move_fields(move) for move in diff.moves[:limit]],
        "properties": [change._asdict() for change in diff.properties[:limit]],
        "changed_properties": len(diff.properties),
        "renamed": [renaming._asdict() for renaming in diff.renamed],
        "violations": judgement.violations,
    }


def _move_fields(move: Move) -> dict[str, object]:
    from_id, to_id = move.ids
    return {"from": move.old, "to": move.new, "subjects": move.subjects, "from_id": from_id, "to_id": to_id}


def _screen(
    diff: Changes, of_class: NamedClass | None, judgement: Judgement, layout: Layout, width: int
) -> list[_Line]:
    """The verdict, as many findings as fit, and the totals."""

    def paragraph(text: str, style: str | None = None) -> list[_Line]:
        return [_Line(line, style) for line in wrapped(text, width)]

    findings = judgement.findings
    verdict = f"{verdict_in_words(findings, diff.not_checked)}: {diff.old} to {diff.new} has {tally(findings)}"
    accepted = f", beside {len(judgement.accepted):,} accepted" if judgement.accepted else ""
    head = paragraph(f"{verdict}{accepted}.", STYLES[verdict_of(findings)])
    for violation in judgement.violations:
        head += paragraph(f"Over the limit: {violation}", "bold red")
    for sentence in diff.not_checked:
        head += paragraph(sentence, "yellow")
    if of_class is not None:
        head += paragraph(scope_of_findings(of_class.readable))

    foot = [_Line(), *paragraph(totals(diff))]
    if of_class is not None:
        foot += paragraph(of_class.scope_of_diff())
    if diff.pairs and not layout.with_moves:
        foot += paragraph(f"--moves shows the properties' counts and the {counted(diff.pairs, 'move')}.", "dim")

    if layout.limit is None:
        shown = _that_fit(alike(findings), SCREEN_LINES - len(head) - len(foot) - _LINES_FOR_THE_CUT, width)
    else:
        shown = alike(findings[: layout.limit or None])
    body = _finding_lines(shown, width)
    cut = left_out(findings, shown)
    if cut:
        body += [_Line(), *paragraph(f"Not shown: {tally(cut)}. --limit 0 shows all.", "dim")]
    return head + body + foot


def _that_fit(groups: list[list[Finding]], lines: int, width: int) -> list[list[Finding]]:
    """The first groups of findings that take no more than so many lines, and at least one."""
    grave = sum(group[0].severity != INFO for group in groups)
    shown = groups[: min(grave + HARMLESS_ON_A_SCREEN, SCREEN_LINES)]
    while len(shown) > 1 and len(_finding_lines(shown, width)) > lines:
        shown.pop()
    return shown


def _finding_lines(groups: list[list[Finding]], width: int) -> list[_Line]:
    """The groups of findings under a heading for each severity. The harmless ones have no examples."""
    lines = []
    severity = None
    for group in groups:
        if group[0].severity != severity:
            severity = group[0].severity
            lines += [_Line(), _Line(HEADINGS[severity], STYLES[severity])]
        lines += map(_Line, wrapped(group_sentence(group), width, _BULLET))
        if severity != INFO:
            lines += [_Line(line, "dim") for line in example_line(group[0], width, " " * len(_BULLET))]
    return lines


def _print_tables(out: GraphPrinter, diff: Changes, limit: int | None) -> None:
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
