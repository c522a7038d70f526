"""Writes a drawing in the languages of Graphviz and Mermaid, which lay it out themselves."""

import re

from .picture import Drawing


def to_dot(drawing: Drawing, title: str = "") -> str:
    """The drawing in Graphviz's DOT language. Graphviz does its own layout."""
    nodes = drawing.nodes
    lines = [
        "digraph lattice {",
        f"  rankdir=LR; label={_dot_string([drawing.heading(title)])}; node [shape=box];",
    ]
    lines += [f'  "{node.id}" [label={_dot_string(node.label)}];' for node in nodes]
    lines += [f'  "{nodes[lower].id}" -> "{nodes[upper].id}";' for lower, upper in drawing.edges]
    return "\n".join([*lines, "}\n"])


def _dot_string(lines: list[str]) -> str:
    escaped = (line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines)
    return '"' + "\\n".join(escaped) + '"'


def to_mermaid(drawing: Drawing, title: str = "") -> str:
    """The drawing as a Mermaid flowchart, with its heading in the front matter."""
    lines = mermaid_heading(drawing.heading(title))
    for number, node in enumerate(drawing.nodes):
        label = "<br>".join(map(mermaid_text, node.label))
        lines.append(f'  n{number}["{label}"]')
    lines += [f"  n{lower} --> n{upper}" for lower, upper in drawing.edges]
    return "\n".join(lines) + "\n"


def mermaid_heading(heading: str) -> list[str]:
    """The lines with which a flowchart starts."""
    return ["---", f"title: {_yaml_string(heading)}", "---", "flowchart LR"]


def _yaml_string(text: str) -> str:
    """Quote text for YAML. Each character that YAML, Mermaid or Markdown could take for syntax is escaped."""
    return '"' + re.sub(r"[^\w ,.:%/()-]", lambda match: f"\\U{ord(match[0]):08x}", text) + '"'


def mermaid_text(text: str) -> str:
    """Write each character that Mermaid could take for syntax as its entity code."""
    return re.sub(r"[^A-Za-z0-9 ,]", lambda match: f"#{ord(match[0])};", text)
