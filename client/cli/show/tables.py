"""Lines and plain tables on standard output. Every cell is text, never markup."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ...progress import printable

WIDTH_WITHOUT_A_TERMINAL = 160
_PARAGRAPH_WIDTH = 80
_ROOM_BESIDE_NAMES = 38


class Terminal:
    """Standard output, for people to read. Characters that a terminal would act on are spelled out."""

    def __init__(self) -> None:
        self._console = Console(markup=False, highlight=False, emoji=False)
        if not self._console.is_terminal:
            self._console.width = WIDTH_WITHOUT_A_TERMINAL

    @property
    def width(self) -> int:
        """The characters that a line of a table may have."""
        return self._console.width

    def line(self, text: str = "", style: str | None = None) -> None:
        """Print text without wrapping it, in one of rich's styles."""
        self._console.print(printable(text), style=style, soft_wrap=True)

    def paragraph(self, text: str) -> None:
        """Print text that may be long, with its lines broken between words."""
        width = min(self.width, _PARAGRAPH_WIDTH)
        self.line(textwrap.fill(printable(text), width, break_long_words=False, break_on_hyphens=False))

    def table(self, titles: Sequence[str], rows: Iterable[Sequence[object]], *, whole_names: bool = False) -> None:
        """Print a table. A column whose title ends in ">" is aligned to the right.

        With `whole_names`, the other columns are wrapped and the first is not, unless it would leave them no room.
        """
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for title in titles:
            align_right = title.endswith(">")
            heading = Text(printable(title.removesuffix(">")))
            table.add_column(heading, justify="right" if align_right else "left", overflow="fold", no_wrap=align_right)
        longest_name = 0
        for row in rows:
            cells = [Text(printable(_cell_text(value))) for value in row]
            table.add_row(*cells)
            if whole_names:
                longest_name = max(longest_name, cells[0].cell_len)
        if whole_names:
            table.columns[0].no_wrap = longest_name <= self.width - _ROOM_BESIDE_NAMES
        # Rich pads every line to the table's width, so each is printed by itself, without its trailing spaces.
        for segments in self._console.render_lines(table, pad=False):
            text = Text.assemble(*((segment.text, segment.style or "") for segment in segments))
            text.rstrip()
            self._console.print(text, soft_wrap=True)

    def table_of_columns(self, columns: Mapping[str, Sequence[object]]) -> None:
        """`table`, from the values of each column under its title."""
        self.table(list(columns), zip(*columns.values(), strict=True))


def _cell_text(value: object) -> str:
    """A value as a table shows it: numbers with thousands separators, and None as nothing."""
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:,.4f}"
    if isinstance(value, int) and not isinstance(value, bool):
        return f"{value:,}"
    return str(value)
