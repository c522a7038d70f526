"""Lines and plain tables on standard output. Every cell is text, never markup, and no name is broken."""

import os
from collections.abc import Iterable, Mapping, Sequence

from rich.console import Console
from rich.text import Text

from ....base.wording.printable import printable
from ..layout import Column, Grid, stacked, wrap

WIDTH_WITHOUT_A_TERMINAL = 160
_PARAGRAPH_WIDTH = 80
_ROOM_BESIDE_NAMES = 38


class Terminal:
    """Standard output, for people to read. Characters that a terminal would act on are spelled out.

    Its width is what the variable COLUMNS says, or else that of the terminal, if it is one.
    """

    def __init__(self) -> None:
        columns = os.environ.get("COLUMNS", "")
        self._console = Console(markup=False, highlight=False, emoji=False)
        self._is_width_known = (self._console.is_terminal or columns.isdecimal()) and self._console.width > 0
        if not self._is_width_known:
            self._console.width = WIDTH_WITHOUT_A_TERMINAL

    @property
    def width(self) -> int:
        """The characters that a line of a table may have."""
        return self._console.width

    def line(self, text: str = "", style: str | None = None) -> None:
        """Print text without wrapping it, in one of rich's styles."""
        self._console.print(printable(text), style=style, soft_wrap=True)

    def styled(self, text: Text) -> None:
        """Print text that has styles of its own, and is printable already."""
        self._console.print(text, soft_wrap=True)

    def sentence(self, text: str, style: str | None = None) -> None:
        """Print text that a program gets as one line. Where the width is known, it is broken between words."""
        self.line(self.wrapped(text), style)

    def wrapped(self, text: str) -> str:
        """The text as `sentence` prints it."""
        return "\n".join(wrap(printable(text), self.width)) if self._is_width_known else text

    def indented(self, text: str, indent: str) -> None:
        """`sentence`, with `indent` before each line."""
        lines = wrap(printable(text), self.width - len(indent)) if self._is_width_known else [text]
        self.line("\n".join(indent + line for line in lines))

    def paragraph(self, text: str) -> None:
        """Print text that may be long, with its lines broken between words."""
        self.line("\n".join(wrap(printable(text), min(self.width, _PARAGRAPH_WIDTH))))

    def table(self, titles: Sequence[str], rows: Iterable[Sequence[object]], *, whole_names: bool = False) -> None:
        """Print a table. A column whose title ends in ">" is aligned to the right.

        Cells are wrapped between words. If the columns cannot stand side by side, each row is printed as a record.
        With `whole_names`, the other columns are wrapped and the first is not, unless it would leave them no room.
        """
        columns = list(map(_column, titles))
        texts = [list(map(cell_text, row)) for row in rows]
        if whole_names and all(len(row[0]) <= self.width - _ROOM_BESIDE_NAMES for row in texts):
            columns[0] = columns[0]._replace(wraps=False)
        grid = Grid.fit(columns, texts, self.width)
        if grid is None:
            self.line("\n\n".join("\n".join(stacked(columns, row, self.width)) for row in texts))
            return
        self.line("\n".join(grid.lines([column.title for column in columns])), "bold")
        self.line(("-" if self._console.options.ascii_only else "─") * grid.width)
        for row in texts:
            self.line("\n".join(grid.lines(row)))

    def table_of_columns(self, columns: Mapping[str, Sequence[object]]) -> None:
        """`table`, from the values of each column under its title."""
        self.table(list(columns), zip(*columns.values(), strict=True))


def _column(title: str) -> Column:
    right = title.endswith(">")
    return Column(printable(title.removesuffix(">")).strip(), right, wraps=not right)


def cell_text(value: object) -> str:
    """A value as a table shows it: numbers with thousands separators, and None as nothing."""
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:,.4f}"
    if isinstance(value, int) and not isinstance(value, bool):
        return f"{value:,}"
    return printable(str(value))
