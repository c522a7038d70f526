"""A diff or a changelog as GitHub's Markdown, for a pull request or for release notes."""

from collections.abc import Iterable, Sequence

from .....algebra import Move
from .....base.findings import INFO, Finding
from .....base.wording.numbers import signed
from .....base.wording.short_names import Names
from .....review.changes import VALUES_NOT_STORED, Changes, PropertyChange, Release
from .....review.gate.judging import Judgement
from .....review.sentences import example_names
from .....review.verdict import (
    HEADINGS,
    alike,
    group_sentence,
    headline,
    settings_note,
    tally,
    verdict_in_words,
    version_advice,
)
from ....results.change_wording import ChangeWording, Row
from ....results.named_class import NamedClass
from .findings import LONGEST_VALUE, sample_rows, scope_of_findings, totals
from .markup import code, plain
from .statements import by_subject

_ROWS_OF_A_FINDING = 3


def diff(
    changes: Changes,
    of_class: NamedClass | None,
    judgement: Judgement,
    names: Names,
    limit: int | None,
    *,
    with_moves: bool,
) -> str:
    """The verdict, the findings and the totals. The tables of properties and moves are folded, unless `with_moves`."""
    findings = judgement.findings
    rows = (row for finding in findings for row in sample_rows(finding, _ROWS_OF_A_FINDING))
    blocks = [
        *_head(changes, judgement),
        "" if of_class is None else scope_of_findings(code(of_class.readable)),
        *_finding_blocks(findings, limit, ChangeWording(rows, names, findings)),
        totals(changes),
        "" if of_class is None else of_class.scope_of_diff(code),
    ]
    tables = _tables(changes, names, limit)
    if tables:
        blocks += [f"<details{' open' if with_moves else ''}><summary>Properties and moves</summary>", *tables]
        blocks.append("</details>")
    return "\n\n".join(filter(None, blocks))


def listing(
    changes: Changes, judgement: Judgement, finding: Finding | None, rows: Sequence[Row], total: int, names: Names
) -> str:
    """The verdict, and some of `total` rows by subject: those of a finding, or of the table of changes."""
    items = []
    for heading, lines in by_subject(rows, ChangeWording(rows, names, [finding] if finding else [])):
        items += [f"- {code(heading)}", *(f"  - {code(sentence)}" for _, sentence in lines)]
    blocks = [*_head(changes, judgement), totals(changes) if finding is None else group_sentence([finding], code)]
    cut = f"These are {len(rows):,} of {total:,} rows." if len(rows) < total else ""
    return "\n\n".join(filter(None, [*blocks, "\n".join(items), cut]))


def _head(changes: Changes, judgement: Judgement) -> list[str]:
    findings = judgement.findings
    accepted = f", beside {len(judgement.accepted):,} accepted" if judgement.accepted else ""
    return [
        f"### Schema changes from {code(changes.old)} to {code(changes.new)}",
        f"**{plain(headline(findings, changes.not_checked))}:** {tally(findings)}{accepted}.",
        "\n".join(f"- **Over the limit:** {code(violation)}" for violation in judgement.violations),
        *map(plain, changes.not_checked),
        *(f"**Unusual:** {sentence}" for sentence in changes.unusual),
        plain(version_advice(changes)),
        settings_note(changes, code),
    ]


def changelog(lead: Sequence[str], releases: Sequence[Release], limit: int | None, names: Names) -> str:
    """The sentences of `lead`, then a section for each release."""
    blocks = list(map(plain, lead))
    for release in releases:
        rows = [row for finding in release.findings for row in sample_rows(finding, _ROWS_OF_A_FINDING)]
        blocks += [
            f"### {code(release.new)}",
            f"**{verdict_in_words(release.findings, release.not_checked)}:** {tally(release.findings)}.",
            *(f"**Unusual:** {sentence}" for sentence in release.unusual),
            *(plain(sentence) for sentence in release.not_checked if sentence != VALUES_NOT_STORED),
            *_finding_blocks(release.findings, limit, ChangeWording(rows, names, release.findings)),
        ]
    return "\n\n".join(blocks)


def _finding_blocks(findings: Sequence[Finding], limit: int | None, wording: ChangeWording) -> list[str]:
    shown = findings[:limit]
    blocks = []
    for severity, heading in HEADINGS.items():
        items = [_item(group, wording) for group in alike(shown) if group[0].severity == severity]
        if items:
            blocks += [f"#### {heading}", "\n".join(items)]
    if len(shown) < len(findings):
        blocks.append(f"Not shown: {tally(findings[len(shown) :])}. `--limit 0` shows all.")
    return blocks


def _item(group: Sequence[Finding], wording: ChangeWording) -> str:
    finding = group[0]
    if finding.affected:
        rows = sample_rows(finding, _ROWS_OF_A_FINDING)
        lines = [f"  - {code(wording.line(row, LONGEST_VALUE))}" for row in rows]
        more = len(finding.affected) + finding.rows_left_out - len(rows)
        others = [f"  - and {more:,} more"] if more else []
        return "\n".join([f"- {group_sentence(group, code)}", *lines, *others])
    examples = ", ".join(map(code, example_names(finding)))
    ending = f" For example: {examples}." if examples and finding.severity != INFO else ""
    return f"- {group_sentence(group, code)}{ending}"


def _tables(changes: Changes, names: Names, limit: int | None) -> list[str]:
    blocks = []
    properties = changes.properties[:limit]
    if properties:
        property_rows = (_property_row(change, names) for change in properties)
        blocks.append(_table(["Property", "Before>", "After>", "Gained>", "Lost>"], property_rows))
        if len(properties) < len(changes.properties):
            blocks.append(f"These are the {len(properties):,} most changed of {len(changes.properties):,} properties.")
    moves = changes.moves[:limit]
    if moves:
        blocks.append(_table(["Subjects>", "Change"], ([move.subjects, _describe_move(move, names)] for move in moves)))
        if len(moves) < changes.pairs:
            blocks.append(f"These are the largest {len(moves):,} of {changes.pairs:,} moves.")
    return blocks


def _property_row(change: PropertyChange, names: Names) -> list[object]:
    name = code(names.readable(change.property))
    return [name, change.before, change.after, signed(change.gained), signed(-change.lost)]


def _describe_move(move: Move, names: Names) -> str:
    def code_spans(iris: Iterable[str], sign: str = "") -> list[str]:
        return sorted(code(sign + names.readable(iri)) for iri in iris)

    if not move.new:
        words = ["deleted with", *code_spans(move.old)]
    elif not move.old:
        words = ["created with", *code_spans(move.new)]
    else:
        words = code_spans(move.adds, "+") + code_spans(move.drops, "-")
    return " ".join(words)


def _table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table. A column whose title ends in ">" is aligned to the right."""
    header = [title.removesuffix(">") for title in titles]
    alignments = ["--:" if title.endswith(">") else "---" for title in titles]
    return "\n".join(_table_line(row) for row in (header, alignments, *rows))


def _table_line(row: Sequence[object]) -> str:
    """A bar would end a cell, even within a code span."""
    cells = (f"{value:,}" if isinstance(value, int) else str(value).replace("|", "\\|") for value in row)
    return f"| {' | '.join(cells)} |"
