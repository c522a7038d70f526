"""Where shapes go and in which language, and the account of what was written."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from ....algebra import UsageError
from ....base.display.shown import shown
from ....base.wording.numbers import counted
from ...inputs.names import rdf_suffix

Target = str | os.PathLike[str] | BinaryIO

LANGUAGES = {"shacl": "SHACL", "shex": "ShEx"}
_EXTENSIONS = {"shacl": "ttl", "shex": "shex"}


@shown
@dataclass
class WrittenShapes:
    """What `Shapes.save` wrote, and what it left out.

    Args:
        format: "shacl" or "shex".
        shapes: The number of shapes, one for each class.
        constraints: The number of their constraints.
        rare_classes: The classes that have no shape, because they have fewer members than the least support.
        rare_properties: The properties of classes that have no constraint, because none passed the thresholds.
        untyped: The subjects that no shape concerns, because they have no class.
        invalid_iris: The classes and properties that are left out, and the datatypes that any literal stands in for,
            because their IRIs are relative or malformed.
    """

    format: str
    shapes: int = 0
    constraints: int = 0
    rare_classes: int = 0
    rare_properties: int = 0
    untyped: int = 0
    invalid_iris: list[str] = field(default_factory=list)

    def summary(self, path: Path | None) -> str:
        """What was written, to this file if any, and what was left out."""
        shapes = counted(self.shapes, f"{LANGUAGES[self.format]} shape")
        place = f" to {path}" if path else ""
        return " ".join([f"Wrote {shapes} with {counted(self.constraints, 'constraint')}{place}.", *self.omissions()])

    def omissions(self) -> list[str]:
        """A sentence on what was left out, and another on invalid IRIs, where there is something to say."""
        parts = []
        if self.rare_classes:
            parts.append(f"{counted(self.rare_classes, 'class', 'classes')} with too few members")
        if self.rare_properties:
            properties = counted(self.rare_properties, "property of a class", "properties of classes")
            parts.append(f"{properties} with no constraint that passed")
        if self.untyped:
            parts.append(f"{counted(self.untyped, 'subject')} with no class")
        sentences = [f"Left out: {'; '.join(parts)}."] if parts else []
        if self.invalid_iris:
            sentences.append(
                f"Cannot name {counted(len(self.invalid_iris), 'relative or malformed IRI')}, such as "
                f"<{self.invalid_iris[0][:100]}>. Read the source with --base or --rewrite."
            )
        return sentences


def checked_format(to: Target, format_name: str | None) -> str:
    """The format that is asked for, or else that of the file's extension, or else SHACL. The two must agree."""
    if format_name not in (None, *_EXTENSIONS):
        raise UsageError(f"Shapes have no format {format_name!r}. Choose shacl or shex.")
    extension = rdf_suffix(to, [_EXTENSIONS[format_name]] if format_name else list(_EXTENSIONS.values()))
    if extension == "shex" and format_name == "shacl":
        raise UsageError("SHACL cannot be written as .shex. End the name in .ttl, or choose the format shex.")
    if isinstance(to, str | os.PathLike) and not Path(to).parent.is_dir():
        raise UsageError(f"Cannot write {to}: there is no folder {Path(to).parent}. Choose another path.")
    return format_name or ("shex" if extension == "shex" else "shacl")
