"""Writes a drawing as SVG."""

import re
import unicodedata
from html import escape
from itertools import accumulate

from .picture import Drawing, Node

# The measures of the SVG, in pixels.
_BOX_WIDTH = 200
_BOX_HEIGHT = 68
_LAYER_PITCH = 250
_ROW_PITCH = 80
_MARGIN = 16
_HEADING_HEIGHT = 44
_MIN_WIDTH = 720
_EDGE_BEND = 30
_EDGE_CLEARANCE = 6  # half of the gap between two boxes
_FIRST_CAPTION_BASELINE = 34
_CAPTION_LINE_HEIGHT = 14
_CHARACTERS_PER_LINE = 31  # at most; fewer fit in a box if they are wide
_TEXT_WIDTH = 188
_CLASS_COLOUR = "#1f5288"


def to_svg(drawing: Drawing, title: str = "") -> str:
    """The drawing as an SVG document. A bar in each box shows the set's count relative to the largest."""
    class_height = _CAPTION_LINE_HEIGHT if any(node.leading_class for node in drawing.nodes) else 0
    box_height = _BOX_HEIGHT + class_height
    row_pitch = _ROW_PITCH + class_height
    corners = [(_MARGIN + node.layer * _LAYER_PITCH, _HEADING_HEIGHT + node.row * row_pitch) for node in drawing.nodes]
    width = max(max((x for x, _ in corners), default=0) + _BOX_WIDTH + _MARGIN, _MIN_WIDTH)
    height = max((y for _, y in corners), default=0) + box_height + _MARGIN
    largest_count = max((node.subjects for node in drawing.nodes), default=1)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height:.0f}" width="{width}" '
        f'height="{height:.0f}" '
        'font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1a1a1a">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{_MARGIN}" y="24" font-size="13">{xml_text(drawing.heading(title))}</text>',
    ]
    tops_by_column: dict[int, list[float]] = {}
    for x, y in corners:
        tops_by_column.setdefault(x, []).append(y)
    for lower, upper in drawing.edges:
        lines.append(_svg_edge(corners[lower], corners[upper], box_height, tops_by_column))
    for node, corner in zip(drawing.nodes, corners, strict=True):
        lines += _svg_box(node, corner, box_height, largest_count)
    return "\n".join([*lines, "</svg>\n"])


def _svg_edge(
    lower_corner: tuple[int, float],
    upper_corner: tuple[int, float],
    box_height: int,
    tops_by_column: dict[int, list[float]],
) -> str:
    """A curve from the middle of one box's right side to the middle of another's left.

    It goes between the boxes of any columns on the way, since it would seem to end at one that it went behind.
    """
    left, y = lower_corner
    end_x, end_y = upper_corner
    y += box_height / 2
    end_y += box_height / 2
    path = f"M{left + _BOX_WIDTH} {y:.0f}"
    for x in range(left + _LAYER_PITCH, end_x + 1, _LAYER_PITCH):
        next_y = end_y if x == end_x else _free_height(y, end_y, tops_by_column[x], box_height)
        start_x = x - _LAYER_PITCH + _BOX_WIDTH
        path += f"C{start_x + _EDGE_BEND} {y:.0f} {x - _EDGE_BEND} {next_y:.0f} {x} {next_y:.0f}"
        if x < end_x:
            path += f"h{_BOX_WIDTH}"
        y = next_y
    return f'<path d="{path}" fill="none" stroke="#8fa3b8" stroke-width="1.3"/>'


def _free_height(y: float, end_y: float, tops: list[float], box_height: int) -> float:
    """Where an edge that is at `y` passes a column of boxes: straight on if it can, or else beside a box."""
    for top in tops:
        above = top - _EDGE_CLEARANCE
        below = top + box_height + _EDGE_CLEARANCE
        if above < y < below:
            return min(above, below, key=lambda height: abs(height - y) + abs(height - end_y))
    return y


def _svg_box(node: Node, corner: tuple[int, float], box_height: int, largest_count: int) -> list[str]:
    x, y = corner
    bar_width = (_BOX_WIDTH - 2) * node.subjects / largest_count
    leading = node.leading_class
    tooltip = " ".join([f"{leading.caption}:", *node.properties] if leading else node.properties)
    lines = [
        f'<g transform="translate({x} {y:.0f})"><title>{xml_text(tooltip)}</title>',
        f'<rect width="{_BOX_WIDTH}" height="{box_height}" rx="4" fill="#f4f8fc" stroke="#3b78b5"/>',
        f'<rect x="1" y="1" width="{bar_width:.1f}" height="19" rx="3" fill="#bbd7f0"/>',
        f'<text x="7" y="15" font-weight="bold">{node.subjects:,}</text>',
    ]
    baseline = _FIRST_CAPTION_BASELINE
    if leading:
        text = xml_text(_fitted(leading.name, leading.share_text))
        lines.append(f'<text x="7" y="{baseline}" font-style="italic" fill="{_CLASS_COLOUR}">{text}</text>')
        baseline += _CAPTION_LINE_HEIGHT
    for text in node.caption:
        lines.append(f'<text x="7" y="{baseline}">{xml_text(_fitted(text))}</text>')
        baseline += _CAPTION_LINE_HEIGHT
    return [*lines, "</g>"]


def _fitted(text: str, ending: str = "") -> str:
    """The text, cut so that it fits in a box together with the ending, which is kept whole."""
    if len(text + ending) <= _CHARACTERS_PER_LINE and sum(map(_width, text + ending)) <= _TEXT_WIDTH:
        return text + ending
    ending = "…" + ending
    room = _TEXT_WIDTH - sum(map(_width, ending))
    widths = accumulate(map(_width, text[: _CHARACTERS_PER_LINE - len(ending)]))
    return text[: sum(width <= room for width in widths)] + ending


def _width(character: str) -> float:
    """About how wide a character of a caption is, in pixels."""
    if character in "MW@%…" or unicodedata.east_asian_width(character) in ("W", "F"):
        return 12
    if character in "mw":
        return 10
    if character in "fijlrtI .,:;/()-":
        return 3.4
    return 8.7 if character.isupper() else 6.7


def xml_text(text: str) -> str:
    """Escape text for XML. Control characters and the two that XML forbids become spaces."""
    return escape(re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text))
