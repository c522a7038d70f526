"""Subjects that are still there lost a property that is still used, under its name or a new one, or still defined."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from ....algebra.profile.tables import SUBJECTS
from ....base.findings import BREAKING, WARNING
from ...evidence.comparison import Evidence
from ...evidence.figures import Cell
from ...evidence.groups import Edited
from ...kinds import Kind
from ...thresholds import NEARLY_ALL, is_many, is_most
from ...vocabulary.roles import Role, role_of
from ..edit import Edit


class Loss(NamedTuple):
    """In one class: the members that lost the property, those that had it, and all."""

    losers: int
    holders: int
    members: int


@dataclass(frozen=True, kw_only=True)
class PropertyLost(Edit):
    kind = Kind.PROPERTY_LOST
    out_of: int  # the subjects that had it, within the class that the sentence names
    losses: Sequence[Loss]
    holders: int = 0  # in all classes
    is_note_of_terms: bool = False

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        for iri, losers in evidence.properties.lost.items():
            if evidence.lives_on(evidence.properties, iri) and iri not in evidence.class_properties:
                yield replace(
                    cls._of(evidence, iri, evidence.groups.edited(losers)),
                    rows=evidence.rows(losers, iri),
                    holders=evidence.properties.before[iri],
                    is_note_of_terms=role_of(iri) is Role.NOTE and evidence.noun_for(losers) == "term",
                )

    @classmethod
    def _of(cls, evidence: Evidence, iri: str, edited: Edited) -> Self:
        old = evidence.groups.old
        holders = evidence.properties.before[iri]
        if evidence.profiles is None:
            # Any class may have lost it wholly, so after a loss by most, the holders are taken for a class.
            size = holders if edited.subjects > holders / 2 else old.subjects
            return cls(edited=edited, property=iri, out_of=holders, losses=[Loss(edited.subjects, holders, size)])
        cells = evidence.profiles.old.by_class(iri, SUBJECTS, among=edited.classes)
        losses = [Loss(edited.classes[name], cell.subjects, old.class_sizes[name]) for name, cell in cells.items()]
        if len(edited.classes) == 1 or edited.of_class is not None:
            holders = cells.get(next(iter(edited.classes)), Cell(holders)).subjects
        return cls(edited=edited, property=iri, out_of=max(holders, edited.subjects), losses=losses)

    def severity(self) -> str:
        """breaking if most lost it, or many in a class in which nearly all had it; otherwise a warning"""
        if is_most(self.edited.subjects, self.holders):
            return BREAKING
        if self.is_note_of_terms and self.edited.subjects <= self.holders / 2:
            return WARNING
        relied_on = (loss for loss in self.losses if loss.holders >= NEARLY_ALL * loss.members)
        return BREAKING if any(is_many(loss.losers, loss.holders) for loss in relied_on) else WARNING

    def wording(self) -> str:
        return f"{{property}} was lost by {self.subjects_in_words(self.out_of)} that had it{self.classes_in_words()}."
