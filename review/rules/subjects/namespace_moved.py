"""Subjects vanished under one IRI prefix, and came back under another."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from ....base.wording.numbers import counted
from ...evidence.comparison import Evidence
from ...evidence.groups import Edited
from ...kinds import Kind
from ..edit import Edit, Stage


@dataclass(frozen=True, kw_only=True)
class NamespaceMoved(Edit):
    kind = Kind.NAMESPACE_MOVED
    stage = Stage.CAUSES
    properties: int  # that moved with them
    classes: int

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        for move in evidence.renames.namespaces:
            properties = [rename for rename in evidence.renames.properties if rename.is_part_of(move)]
            classes = [rename for rename in evidence.renames.classes if rename.is_part_of(move)]
            # The row of a subject that moved stands for its statements too.
            moved = {iri for row in move.rows for iri in row.successors}
            others = [row for rename in properties + classes for row in rename.rows if row.subject not in moved]
            yield cls(
                edited=Edited(move.subjects, None, move.classes, move.examples),
                old=move.old,
                new=move.new,
                rows=[*move.rows, *others],
                properties=len(properties),
                classes=len(classes),
            )

    def wording(self) -> str:
        parts = [(self.properties, "property", "properties"), (self.classes, "class", "classes")]
        terms = " and ".join(counted(*part) for part in parts if part[0])
        ending = f" So did {terms}." if terms else ""
        return f"{counted(self.edited.subjects, 'subject')} moved from {{old}} to {{new}}.{ending}"
