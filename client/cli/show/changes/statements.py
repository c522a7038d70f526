"""Prints the table of changes, or one finding's rows: by subject, as JSON, or to a file."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from rich.text import Text

from .....base.errors import UsageError
from .....base.findings import Affected, Change, Finding, table_of
from .....base.progress import Progress
from .....base.results.files import table_format, write_table
from .....base.wording.near_misses import did_you_mean
from .....base.wording.numbers import counted
from .....base.wording.short_names import Names, local_name, similar_iris
from .....review.changes import Changes
from ....results.change_wording import ChangeWording, Row
from ...options import is_standard_output
from ..printer import GraphPrinter
from .findings import wrapped

ROWS_BY_DEFAULT = 100
_STYLE_OF_SIGN = {"+": "green", "-": "red", "~": None, "=": None}
_STYLE_OF_MARK = {r"(?s)\[-.*?-\]": "red", r"(?s)\{\+.*?\+\}": "green"}


class Listing(NamedTuple):
    """Which rows the user asked for. Without a `finding`'s number, they are of the table of changes."""

    finding: int | None
    subject: str | None
    property: str | None
    output: Path | None

    def finding_in(self, changes: Changes) -> Finding | None:
        """The finding that is asked for, if any."""
        if self.finding is None:
            return None
        if self.finding > len(changes.findings):
            there_are = counted(len(changes.findings), "finding")
            raise UsageError(f"There is no finding {self.finding}: the comparison has {there_are}.")
        return changes.findings[self.finding - 1]

    def rows_in(self, changes: Changes, names: Names, progress: Progress) -> Sequence[Row]:
        """The rows that are asked for. A name that none of them has gets a warning."""
        finding = self.finding_in(changes)
        rows: Sequence[Row] = changes.statements if finding is None else finding.affected
        if self.subject is not None:
            iris = _matching(self.subject, {row.subject for row in rows}, names, progress)
            rows = [row for row in rows if row.subject in iris]
        if self.property is not None:
            properties = {iri for row in rows for iri in (row.property, *row.path) if iri}
            iris = _matching(self.property, properties, names, progress)
            rows = [row for row in rows if not iris.isdisjoint((row.property, *row.path))]
        return rows


def _matching(name: str, iris: set[str], names: Names, progress: Progress) -> set[str]:
    """Those of the IRIs that a name stands for: as an IRI, a prefixed name or a local name."""
    names = names.including(iris)
    whole = names.expanded(name.removeprefix("<").removesuffix(">"))
    found = {whole} & iris or {iri for iri in iris if local_name(iri) == name}
    if not found:
        progress.warn(f"No change concerns {name}.{did_you_mean(list(map(names.short, similar_iris(whole, iris))))}")
    return found


def check_output(path: Path, as_json: bool) -> None:
    """Refuse now a name that could not be written after the comparison."""
    if not is_standard_output(path, as_json):
        table_format(path)


def save(rows: Sequence[Row], path: Path, *, are_affected: bool) -> None:
    """Write rows as CSV or Parquet."""
    table = table_of(Affected if are_affected else Change, rows).to_arrow()
    write_table(path, table.schema, table.to_batches())


def print_rows(out: GraphPrinter, rows: Sequence[Row], finding: Finding | None, limit: int | None) -> None:
    """Print rows under their subjects, which may be those of a `finding`. `limit` is the option as it was given."""
    shown = rows[: ROWS_BY_DEFAULT if limit is None else limit or None]
    wording = ChangeWording(rows, out.names, [finding] if finding else [])
    for heading, lines in by_subject(shown, wording):
        if lines:
            out.terminal.line()
        out.terminal.line("\n".join(wrapped(heading, out.terminal.width)), "bold" if lines else None)
        print_lines(out, lines)
    if len(shown) < len(rows):
        out.terminal.line()
    out.note_if_cut(len(shown), len(rows), "row")


def print_lines(out: GraphPrinter, lines: Sequence[tuple[str, str]]) -> None:
    """Print the signs and sentences of one subject's changes."""
    for sign, sentence in lines:
        text = Text("\n".join(wrapped(sentence, out.terminal.width, f"  {sign} ")), _STYLE_OF_SIGN[sign] or "")
        for pattern, style in _STYLE_OF_MARK.items() if sign == "~" else ():
            text.highlight_regex(pattern, style)
        out.terminal.styled(text)


def by_subject(rows: Sequence[Row], wording: ChangeWording) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Each subject with a sign and a sentence for each of its changes. A row on a whole subject is only a heading."""
    for (_, is_whole), group in groupby(rows, lambda row: (row.subject, row.old is None and row.new is None)):
        alike = list(group)
        if is_whole:
            yield wording.line(alike[0]), []
        else:
            yield wording.subject(alike[0]), [(_sign_of(row), wording.sentence(row)) for row in alike]


def _sign_of(row: Row) -> str:
    return "+" if row.old is None else "-" if row.new is None else "=" if row.old == row.new else "~"
