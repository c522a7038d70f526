"""Prints what changed between two versions, in the form that the options ask for."""

from dataclasses import replace
from typing import NamedTuple

from .....algebra import Move
from .....base.findings import Finding, verdict_of
from .....base.results.rows import to_json_value
from .....base.wording.numbers import counted
from .....review.changes import Changes
from .....review.gate.judging import Judgement
from .....review.kinds import KINDS
from ....progress import TerminalProgress
from ....results.named_class import NamedClass
from ...options import DEFAULT_ROWS, is_standard_output, rows_to_show
from ..printer import GraphPrinter
from . import markdown, moves, statements
from .findings import STYLES, totals, wrapped
from .screen import Screen


class Layout(NamedTuple):
    """What the user asked to see. `limit` is the option as it was given: 0 for all, and None for the default."""

    limit: int | None = None
    with_moves: bool = False
    form: str | None = None  # "markdown" or "notes", or None for a terminal
    listing: statements.Listing | None = None


def changes(
    out: GraphPrinter, diff: Changes, of_class: NamedClass | None, judgement: Judgement, layout: Layout
) -> None:
    """Print a diff that lists every property. `of_class` is the class that it was narrowed to, if any."""
    for old, new, _ in diff.renamed:
        TerminalProgress().note(f"To count moved subjects as the same, read the versions with --rewrite {old}={new}")
    limit = rows_to_show(layout.limit, out.as_json)
    if layout.listing is not None:
        _print_listing(out, diff, of_class, judgement, layout, layout.listing)
    elif out.as_json:
        out.json(_diff_fields(diff, of_class, judgement, layout.limit))
    elif layout.form == "notes":
        from .notes import notes

        print(notes(diff, out.names))
    elif layout.form == "markdown":
        print(markdown.diff(diff, of_class, judgement, out.names, limit, with_moves=layout.with_moves))
    else:
        screen = Screen(diff, of_class, judgement, out.names if diff.values.checked else None, out.terminal.width)
        for line in screen.lines(layout.limit, with_moves=layout.with_moves):
            out.terminal.line(*line)
        if layout.with_moves:
            moves.print_tables(out, diff, limit)


def _print_listing(
    out: GraphPrinter,
    diff: Changes,
    of_class: NamedClass | None,
    judgement: Judgement,
    layout: Layout,
    listing: statements.Listing,
) -> None:
    """Print the table of changes, or a finding's rows, after the verdict."""
    finding = listing.finding_in(diff)
    rows = listing.rows_in(diff, out.names, TerminalProgress())
    if finding is not None and finding.rows_left_out:
        TerminalProgress().warn(f"{counted(finding.rows_left_out, 'more row')} of this finding are not kept.")
    wanted = rows[: layout.limit or None]
    if listing.output is not None:
        is_printed = is_standard_output(listing.output, out.as_json)
        statements.save(wanted, listing.output, are_affected=finding is not None)
        if is_printed:
            for sentence in diff.not_checked:
                TerminalProgress().warn(sentence)
            return
    if out.as_json:
        fields = _diff_fields(diff, of_class, judgement, layout.limit)
        if finding is not None:
            fields["finding"] = _finding_fields(finding, judgement, 0)
        key = "changes" if finding is None else "affected"
        written = {"file": str(listing.output), "rows": len(wanted)}
        out.json(fields | (written if listing.output else {key: to_json_value(wanted)}))
        return
    if layout.form == "markdown" and listing.output is None:
        print(markdown.listing(diff, judgement, finding, wanted, len(rows), out.names))
        return
    for line in Screen(diff, of_class, judgement, None, out.terminal.width).head():
        out.terminal.line(*line)
    if finding is None:
        out.terminal.line("\n".join(wrapped(totals(diff), out.terminal.width)))
    else:
        sentences = f"{listing.finding}. {finding.sentence} {KINDS[finding.kind].reason}"
        out.terminal.line("\n" + "\n".join(wrapped(sentences, out.terminal.width)), STYLES[finding.severity])
    if listing.output is None:
        statements.print_rows(out, rows, finding, layout.limit)
    else:
        out.terminal.sentence(f"Wrote {counted(len(wanted), 'row')} to {listing.output}.")


def _diff_fields(
    diff: Changes, of_class: NamedClass | None, judgement: Judgement, limit: int | None
) -> dict[str, object]:
    """Without a `limit`, all is listed but the rows of the findings."""
    most = limit or None
    rows = DEFAULT_ROWS if limit is None else most
    return {
        **{name: getattr(diff, name) for name in ("old", "new", "stayed", "moved", "created", "deleted", "pairs")},
        "blank_nodes": to_json_value(diff.blank_totals),
        "verdict": verdict_of(judgement.findings),
        "bump": diff.bump,
        "numbering": to_json_value(diff.numbering),
        "settings": diff.settings,
        "findings": [_finding_fields(finding, judgement, rows) for finding in diff.findings],
        "not_checked": diff.not_checked,
        "unusual": diff.unusual,
        "values": diff.values._asdict(),
        "moves": [_move_fields(move) for move in diff.moves[:most]],
        "properties": [change._asdict() for change in diff.properties[:most]],
        "changed_properties": len(diff.properties),
        "renamed": [renaming._asdict() for renaming in diff.renamed],
        "violations": judgement.violations,
        **({} if of_class is None else {"class": of_class.iri}),
    }


def _finding_fields(finding: Finding, judgement: Judgement, rows: int | None) -> dict[str, object]:
    fields = replace(finding, affected=finding.affected[:rows]).to_dict()
    return fields | {
        "affected_rows": len(finding.affected) + finding.rows_left_out,
        "accepted": finding in judgement.accepted,
    }


def _move_fields(move: Move) -> dict[str, object]:
    from_id, to_id = move.ids
    return {"from": move.old, "to": move.new, "subjects": move.subjects, "from_id": from_id, "to_id": to_id}
