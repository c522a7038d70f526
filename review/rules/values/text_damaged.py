"""Text was read in the wrong encoding, cut at a usual column width, emptied, or replaced by a word such as null."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from ....base.findings import BREAKING, WARNING
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements
from ...kinds import Kind
from ...thresholds import MIN_DAMAGED, is_many
from ...vocabulary.literals import Damage, damage_of, is_ill_formed
from ..edit import Stage
from ..of_terms import CountedEdit, by_property


@dataclass(frozen=True, kw_only=True)
class TextDamaged(CountedEdit):
    kind = Kind.TEXT_DAMAGED
    stage = Stage.CAUSES
    damage: Damage
    newcomers: int  # that have the damage, in the classes where that is far commoner than it was

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        found = defaultdict(list)
        for change in statements.changes:
            is_literal = change.new is not None and change.new.startswith('"')
            if is_literal and (damage := damage_of(change.old, str(change.new))) and not is_ill_formed(str(change.new)):
                found[damage].append(change)
        for damage, changes in found.items():
            for iri, rows in by_property(changes).items():
                if damage is not Damage.CUT or len(rows) > 1:  # one text may have such a length by chance
                    newcomers = evidence.outbreak(iri, _is_misread) if damage is Damage.ENCODING else 0
                    holders = round(evidence.properties.before[iri] * evidence.share)
                    yield cls.of(evidence, rows, damage=damage, newcomers=newcomers, out_of=holders)

    def severity(self) -> str:
        """breaking if ten subjects, or many, had sound text, or ten new ones are unlike the old; otherwise a warning"""
        replaced = len({row.subject for row in self.rows if row.old})
        return BREAKING if replaced + self.newcomers >= MIN_DAMAGED or is_many(replaced, self.out_of) else WARNING

    def wording(self) -> str:
        return f"{{property}} has text that was {self.damage.value} on {self.subjects_in_words()}."


def _is_misread(value: str) -> bool:
    return value.startswith('"') and damage_of(None, value) is Damage.ENCODING
