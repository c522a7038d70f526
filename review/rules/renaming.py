"""What the rules on renamed properties and on renamed classes share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from ..evidence.comparison import Evidence
from ..evidence.uses import Rename, Uses
from .edit import Edit


@dataclass(frozen=True, kw_only=True)
class Renamed(Edit):
    """A term that was swapped for another, or one part of a split."""

    is_split: bool
    is_largest_part: bool
    remaining: int  # the subjects that still have the old term

    @classmethod
    def of(cls, evidence: Evidence, terms: Uses, renames: Sequence[Rename]) -> Iterator[Self]:
        """An edit for each of these renames, unless the term only moved with its namespace, or was a slip."""
        parts_of_term: dict[str, list[Rename]] = {}
        for rename in sorted(renames, key=lambda part: (-part.edited.subjects, part.new)):
            parts_of_term.setdefault(rename.old, []).append(rename)
        for old, parts in parts_of_term.items():
            for part in parts:
                was_slip = evidence.statements and evidence.statements.terms.names.was_mistyped(old, part.new)
                if not was_slip and not any(map(part.is_part_of, evidence.renames.namespaces)):
                    yield cls(
                        edited=part.edited,
                        old=old,
                        new=part.new,
                        rows=part.rows,
                        is_split=len(parts) > 1,
                        is_largest_part=part is parts[0],
                        remaining=terms.after[old],
                    )

    def verb(self) -> str:
        """What was done to the old term."""
        if self.is_split:
            return "split, and became"
        return "renamed to" if self.edited.subjects >= self.remaining else "replaced by"

    def left_behind(self) -> str:
        """A sentence on the subjects that still have the old term. A split has it once."""
        if not (self.is_largest_part and self.remaining):
            return ""
        return f" {self.remaining:,} still {'has' if self.remaining == 1 else 'have'} the old one."
