"""Lays text and tables out in lines of a given width. A line breaks only at a space, and so never within a name.

Rich's tables fold or crop a word that is wider than its column, after which an IRI can no longer be copied or searched
for. Nor can they turn a row into a record on a narrow terminal. That is why this layout is our own.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from rich.cells import cell_len

WIDE_GAP = 3
NARROW_GAP = 2
_NARROWEST_TEXT = 16  # a column of text is not squeezed below this, where it would have a word to a line
_ROWS_FOR_AN_OUTLIER = 4  # one row in so many may have a name that sticks out of its column
_INDENT = "  "

Row = Sequence[str]


class Column(NamedTuple):
    """A column's title, whether it is aligned to the right, and whether its cells may break between words."""

    title: str
    right: bool
    wraps: bool


def wrap(text: str, width: int) -> list[str]:
    """The lines of a text. A word that is longer than `width` stays whole, on a line of its own."""
    lines = []
    for given_line in text.split("\n"):
        if cell_len(given_line) <= width:
            lines.append(given_line)
            continue
        line = ""
        for word in re.findall(" *[^ ]+", given_line):
            if line and cell_len(line) + cell_len(word) > width:
                lines.append(line)
                line = word.lstrip(" ")
            else:
                line += word
        lines.append(line)
    return lines


class Grid(NamedTuple):
    """Columns side by side, each with its width, and `gap` spaces apart, in lines of at most `line_width`."""

    columns: Sequence[Column]
    widths: Sequence[int]
    gap: int
    line_width: int

    @classmethod
    def fit(cls, columns: Sequence[Column], rows: Sequence[Row], line_width: int) -> "Grid | None":
        """The grid for these rows, or None if their names cannot stand side by side."""
        table = [[column.title for column in columns], *rows]
        full = [max(map(_widest_line, cells)) for cells in zip(*table, strict=True)]
        gaps = len(columns) - 1
        if sum(full) + gaps * WIDE_GAP <= line_width:
            return cls(columns, full, WIDE_GAP, line_width)

        room = line_width - gaps * NARROW_GAP
        title_needs = [_widest_word(column.title) for column in columns]
        row_needs = sorted((list(map(_least_width, columns, row)) for row in rows), key=sum)
        for outliers in range(len(rows) // _ROWS_FOR_AN_OUTLIER + 1):
            usual_needs = row_needs[: len(rows) - outliers]
            least = [max(needs) for needs in zip(title_needs, *usual_needs, strict=True)]
            if sum(least) <= room:
                return cls(columns, _widened(least, full, room), NARROW_GAP, line_width)
        return None

    @property
    def width(self) -> int:
        """The width of all columns, with the gaps between them."""
        return sum(self.widths) + self.gap * (len(self.widths) - 1)

    def lines(self, row: Row) -> Iterator[str]:
        """The lines of a row. A name that sticks out of its column moves the cells after it to the next line."""
        cells = [wrap(cell, width) for cell, width in zip(row, self.widths, strict=True)]
        for pieces in zip_longest(*cells, fillvalue=""):
            line = ""
            start = 0
            for column, width, piece in zip(self.columns, self.widths, pieces, strict=True):
                length = cell_len(piece)
                position = start + width - length if column.right else start
                position = max(min(position, self.line_width - length), 0)
                start += width + self.gap
                if not piece:
                    continue
                if line and cell_len(line) + NARROW_GAP > position:
                    yield line
                    line = ""
                line += " " * (position - cell_len(line)) + piece
            yield line


def stacked(columns: Sequence[Column], row: Row, line_width: int) -> list[str]:
    """The lines of a row that fits no grid: each cell after its title. Numbers share a line, and empty cells go."""
    margin = max(cell_len(column.title) for column in columns) + NARROW_GAP
    lines: list[str] = []
    follows_number = False
    for column, cell in zip(columns, row, strict=True):
        if not cell:
            continue
        beside = f"{' ' * WIDE_GAP}{column.title} {cell}"
        if column.right and follows_number and cell_len(lines[-1] + beside) <= line_width:
            lines[-1] += beside
        else:
            lines.extend(_titled(column.title, cell, margin, line_width))
        follows_number = column.right
    return lines


def _titled(title: str, cell: str, margin: int, line_width: int) -> Iterator[str]:
    """A cell that starts at the margin, beside its title, or else under the title if a name is too long for that."""
    if margin + _widest_word(cell) > line_width:
        yield title
        for line in wrap(cell, line_width - len(_INDENT)):
            yield _INDENT + line if len(_INDENT) + cell_len(line) <= line_width else line
        return
    for line in wrap(cell, line_width - margin):
        yield title + " " * (margin - cell_len(title)) + line
        title = ""


def _widest_line(text: str) -> int:
    return max(map(cell_len, text.split("\n")))


def _widest_word(text: str) -> int:
    return max(map(cell_len, re.split("[ \n]", text)))


def _least_width(column: Column, cell: str) -> int:
    if not column.wraps:
        return _widest_line(cell)
    return max(_widest_word(cell), min(_widest_line(cell), _NARROWEST_TEXT))


def _widened(least: Sequence[int], full: Sequence[int], room: int) -> list[int]:
    """Share the spare room out evenly among the columns that can use it."""
    widths = list(least)
    spare = min(room, sum(full)) - sum(widths)
    while spare:
        for position, wanted in enumerate(full):
            if spare and widths[position] < wanted:
                widths[position] += 1
                spare -= 1
    return widths
