"""Lines and plain tables on standard output. Every cell is text, never markup."""

from collections.abc import Iterable, Mapping, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ...progress import printable

WIDTH_WITHOUT_A_TERMINAL = 160


class Terminal:
    """Standard output, for people to read. Characters that a terminal would act on are spelled out."""

    def __init__(self) -> None:
        self._console = Console(markup=False, highlight=False, emoji=False)
        if not self._console.is_terminal:
            self._console.width = WIDTH_WITHOUT_A_TERMINAL

    def line(self, text: str = "", style: str | None = None) -> None:
        """Print text without wrapping it, in one of rich's styles."""
        self._console.print(printable(text), style=style, soft_wrap=True)

    def table(self, titles: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """Print a table. A column whose title ends in ">" is aligned to the right."""
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for title in titles:
            align_right = title.endswith(">")
            heading = Text(printable(title.removesuffix(">")))
            table.add_column(heading, justify="right" if align_right else "left", overflow="fold", no_wrap=align_right)
        for row in rows:
            table.add_row(*(Text(printable(_cell_text(value))) for value in row))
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
