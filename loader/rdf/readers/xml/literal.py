"""Writes the content of an XML literal as Exclusive XML Canonicalization 1.0 does, with comments."""

from collections.abc import Mapping

from .names import XML, Name, name_of

_TEXT_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#xD;"})
_VALUE_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", '"': "&quot;", "\t": "&#x9;", "\n": "&#xA;", "\r": "&#xD;"})


class CanonicalXml:
    """Takes the events within one literal. An element declares the namespaces that it uses, unless a parent has."""

    def __init__(self) -> None:
        self._pieces: list[str] = []
        self._declared: list[dict[str, str]] = [{"": ""}]  # for each open element, the namespaces by prefix

    @property
    def depth(self) -> int:
        """The number of its elements that are open."""
        return len(self._declared) - 1

    def written(self) -> str:
        """The literal's text."""
        return "".join(self._pieces)

    def start(self, element: Name, attributes: Mapping[str, str]) -> None:
        """Write a start tag."""
        named = sorted((name_of(name), value) for name, value in attributes.items())
        used = {name.prefix: name.namespace for name, _ in named if name.prefix and name.namespace != XML}
        used[element.prefix] = element.namespace
        outer = self._declared[-1]
        declarations = [
            (f"xmlns:{prefix}" if prefix else "xmlns", namespace)
            for prefix, namespace in sorted(used.items())
            if outer.get(prefix) != namespace
        ]
        pairs = [*declarations, *((name.written, value) for name, value in named)]
        written = "".join(f' {name}="{value.translate(_VALUE_ESCAPES)}"' for name, value in pairs)
        self._pieces.append(f"<{element.written}{written}>")
        self._declared.append(outer | used)

    def end(self, element: Name) -> None:
        """Write an end tag, which an empty element has too."""
        self._pieces.append(f"</{element.written}>")
        self._declared.pop()

    def text(self, text: str) -> None:
        """Write text."""
        self._pieces.append(text.translate(_TEXT_ESCAPES))

    def comment(self, text: str) -> None:
        """Write a comment."""
        self._pieces.append(f"<!--{text}-->")

    def instruction(self, target: str, data: str) -> None:
        """Write a processing instruction."""
        self._pieces.append(f"<?{target} {data}?>" if data else f"<?{target}?>")
