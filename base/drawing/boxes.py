"""A picture of boxes with lines of text, and of labelled arrows. Graphviz or Mermaid lays it out."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from .languages import mermaid_heading, mermaid_text
from .svg import xml_text

_FONT = "Helvetica,Arial,sans-serif"
_STANDARD_ERROR = 2
_ROWS_ON_ONE_LINE_EACH = 3  # A shorter label has each figure below its text, and so is narrower.
_PAGE = (1150, 900)  # points


class Style(NamedTuple):
    """The colours and the line of a box or an arrow. Its class in the SVG is "map-" and the `name`."""

    name: str
    line: str
    ink: str
    fill: str = "#ffffff"
    is_dashed: bool = False


class Box(NamedTuple):
    """A title with a figure beside it, some `notes` in italics, and `rows` of a text and a figure."""

    title: str
    figure: str
    notes: Sequence[str]
    rows: Sequence[tuple[str, str]]
    tooltip: str
    style: Style


class Arrow(NamedTuple):
    """It leads from one box to another, by their positions. Its label has `rows` of a text and a figure."""

    tail: int
    head: int
    rows: Sequence[tuple[str, str]]
    style: Style
    width: float


class BoxPicture(NamedTuple):
    """The `heading` is shown above it, unless it is empty."""

    heading: Sequence[str]
    boxes: Sequence[Box]
    arrows: Sequence[Arrow]


def to_dot(picture: BoxPicture, direction: str = "LR", *, staggered: bool = False) -> str:
    """The picture in Graphviz's DOT language, with arrows that mostly lead in this `direction`.

    If it is `staggered`, every other box that has only one arrow stands a row further off, which makes rows shorter.
    """
    ends = Counter(end for arrow in picture.arrows for end in (arrow.tail, arrow.head))
    further_off = [box for box, arrows in ends.items() if arrows == 1 and staggered][::2]
    heading = "".join(f'{_html(line)}<br align="left"/>' for line in picture.heading)
    lines = [
        "digraph schema {",
        f'  graph [rankdir={direction} fontname="{_FONT}" fontsize=12 nodesep=0.2 ranksep=0.22 pad=0.15',
        '    labelloc=t labeljust=l tooltip=" "' + (f" label=<{heading}>];" if heading else "];"),
        f'  node [shape=plain fontname="{_FONT}" fontsize=12];',
        f'  edge [fontname="{_FONT}" fontsize=12 arrowsize=0.8 tooltip=" "];',
    ]
    for number, box in enumerate(picture.boxes):
        lines.append(f'  n{number} [class="map-{box.style.name}" label=<{_box_table(box)}>];')
    for tail, head, rows, style, width in picture.arrows:
        line = f'color="{style.line}" style={"dashed" if style.is_dashed else "solid"} penwidth={width:.1f}'
        if tail in further_off or head in further_off:
            line += " minlen=2"
        lines.append(f'  n{tail} -> n{head} [class="map-{style.name}" {line} label=<{_label_table(rows, style)}>];')
    return "\n".join([*lines, "}\n"])


def to_svg(picture: BoxPicture) -> str:
    """The picture as an SVG document, laid out across or downwards, whichever fits a page better."""
    import pygraphviz  # loads Graphviz's libraries

    def overflow(svg: str) -> float:
        return max(1, *(length / room for length, room in zip(size_of(svg), _PAGE, strict=True)))

    def laid_out(direction: str, staggered: bool) -> str:
        graph = pygraphviz.AGraph(string=to_dot(picture, direction, staggered=staggered))
        return str(graph.draw(format="svg", prog="dot").decode())

    with _without_standard_error():
        svg = min([laid_out("LR", False), laid_out("TB", False), laid_out("TB", True)], key=overflow)
    # Graphviz adds comments and titles with its own names for the nodes.
    svg = re.sub(r"<!--.*?-->\n|<title>[^<]*</title>\n", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    return re.sub(r'(width|height)="(\d+)pt"', r'\1="\2"', svg, count=2)


@contextmanager
def _without_standard_error() -> Iterator[None]:
    """The fontconfig that comes with Graphviz complains, from C, of each newer setting in the system's own files."""
    original = os.dup(_STANDARD_ERROR)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), _STANDARD_ERROR)
            yield
    finally:
        os.dup2(original, _STANDARD_ERROR)
        os.close(original)


def size_of(svg: str) -> tuple[float, float]:
    """The width and the height of what `to_svg` gives, in pixels."""
    ((width, height),) = re.findall(r'<svg width="(\d+)\w*" height="(\d+)', svg)
    return float(width), float(height)


def to_mermaid(picture: BoxPicture) -> str:
    """The picture as a Mermaid flowchart, with its heading in the front matter."""
    lines = mermaid_heading(" ".join(picture.heading))
    for number, box in enumerate(picture.boxes):
        title = f"<b>{mermaid_text(box.title)}</b> {mermaid_text(box.figure)}"
        notes = [f"<i>{mermaid_text(note)}</i>" for note in box.notes]
        label = "<br>".join([title, *notes, *(mermaid_text(" ".join(row)) for row in box.rows)])
        lines.append(f'  n{number}["{label}"]')
        if box.style.is_dashed:
            lines.append(f"  style n{number} stroke-dasharray: 4")
    for arrow in picture.arrows:
        label = "<br>".join(mermaid_text(" ".join(row)) for row in arrow.rows)
        lines.append(f'  n{arrow.tail} -->|"{label}"| n{arrow.head}')
    return "\n".join(lines) + "\n"


WRITERS: dict[str, Callable[[BoxPicture], str]] = {"dot": to_dot, "svg": to_svg, "mermaid": to_mermaid}


def _box_table(box: Box) -> str:
    style = box.style
    fill = f'bgcolor="{style.fill}" cellpadding="4"'
    rows = [
        f'<td align="left" {fill}><font color="{style.ink}"><b>{_html(box.title)}</b></font></td>'
        f'<td align="right" {fill}><font color="{style.ink}">{_html(box.figure)}</font></td>'
    ]
    rows += [
        f'<td align="left" colspan="2"><font color="#566370"><i>{_html(note)}</i></font></td>' for note in box.notes
    ]
    rows += [
        f'<td align="left">{_html(text)}</td><td align="right"><font color="#566370">{_html(figure)}</font></td>'
        for text, figure in box.rows
    ]
    dashed = ' style="dashed"' if style.is_dashed else ""
    frame = f'border="1" color="{style.line}" bgcolor="#ffffff"{dashed} cellborder="0" cellspacing="0" cellpadding="2"'
    return f'<table {frame} tooltip="{_html(box.tooltip)}">{"".join(f"<tr>{row}</tr>" for row in rows)}</table>'


def _label_table(rows: Sequence[tuple[str, str]], style: Style) -> str:
    between = "<br/>" if len(rows) < _ROWS_ON_ONE_LINE_EACH else "&nbsp; "
    cells = (
        f'<tr><td><font color="{style.ink}">{_html(text)}</font>{between}'
        f'<font color="#566370">{_html(figure)}</font></td></tr>'
        for text, figure in rows
    )
    return f'<table border="0" cellspacing="0" cellpadding="2">{"".join(cells)}</table>'


def _html(text: str) -> str:
    """Text for a label of Graphviz, where a backslash starts a name such as \\N, and an empty text is an error."""
    return xml_text(text).replace("&#x27;", "'").replace("\\", "\\\\") or " "
