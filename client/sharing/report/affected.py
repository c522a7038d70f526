"""The rows to which the report's findings open. The page's script lists, searches and downloads them."""

from collections.abc import Sequence
from typing import NamedTuple

from ....base.findings import Affected, Finding
from ....base.wording.short_names import Names
from ...results.change_wording import ChangeWording, Piece

ROWS_OF_A_FINDING = 10_000
ROWS_OF_THE_PAGE = 50_000
_ROWS_AT_LEAST = 100  # of each finding, once the page is full


class ShownRow(NamedTuple):
    """A row as people read it. `marked` has the edits within a long value, and `whole` the row for a download."""

    subject: str
    place: str
    old: str
    new: str
    marked: list[Piece] | None
    whole: Affected


def affected_rows(findings: Sequence[Finding], names: Names) -> list[list[list[object]]]:
    """For each finding, its first rows. They are lists, since the names of fields would double the page."""
    room = ROWS_OF_THE_PAGE
    kept = []
    for finding in findings:
        kept.append(finding.affected[: min(max(room, _ROWS_AT_LEAST), ROWS_OF_A_FINDING)])
        room -= len(kept[-1])
    wording = ChangeWording((row for rows in kept for row in rows), names, findings)
    return [[_as_lists(_shown(row, wording)) for row in rows] for rows in kept]


def _shown(row: Affected, wording: ChangeWording) -> ShownRow:
    old, new = (wording.value(value or "") for value in (row.old, row.new))
    return ShownRow(wording.subject(row), wording.place(row), old, new or wording.fate(row), wording.marked(row), row)


def _as_lists(row: ShownRow) -> list[object]:
    return [row.subject, row.place, row.old, row.new, row.marked and list(map(list, row.marked)), list(row.whole)]
