"""Values went from one kind to another, or a property that had one kind of value now has a second."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from ....algebra.profile.tables import KIND, SUBJECTS
from ....base.findings import BREAKING, WARNING
from ...evidence.comparison import Evidence, Profiles
from ...evidence.figures import Cell
from ...evidence.value_counts import KindShift, excess, is_example_only_in, kind_shifts
from ...kinds import Kind
from ...thresholds import EXAMPLES, is_many
from ..edit import Edit

_KINDS_IN_WORDS = {"iri": "IRIs", "blank": "blank nodes", "triple": "triple terms"}


@dataclass(frozen=True, kw_only=True)
class KindChanged(Edit):
    kind = Kind.VALUE_KIND_CHANGED
    replaces: bool  # whether the new kind took the old one's place
    holders: int  # the subjects that had the property
    holders_in_class: int  # those of them in the class that all the edited subjects have, or else all

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        profiles = evidence.aligned_profiles
        if profiles is not None:
            for iri in profiles.old.totals.keys() & profiles.new.totals.keys():
                for shift in kind_shifts(evidence, profiles, iri):
                    yield cls._of(evidence, profiles, iri, shift)

    @classmethod
    def _of(cls, evidence: Evidence, profiles: Profiles, iri: str, shift: KindShift) -> Self:
        before = profiles.old.by_class(iri, KIND + shift.new)
        after = profiles.new.by_class(iri, KIND + shift.new)
        edited = excess(evidence, shift.subjects, after, before)
        # A class's example is taken only where it must be one of the subjects that changed.
        unchanged = profiles.new.by_class(iri, KIND + shift.old)
        sure = [name for name in edited.classes if name not in unchanged or is_example_only_in(after, before, name)]
        holders = profiles.old.totals[iri][SUBJECTS]
        return cls(
            edited=edited,
            property=iri,
            old=shift.old,
            new=shift.new,
            example_hashes=tuple(after[name].example_hash for name in sure[:EXAMPLES]),
            replaces=shift.replaces,
            holders=holders,
            holders_in_class=profiles.old.by_class(iri, SUBJECTS).get(edited.of_class or "", Cell(holders)).subjects,
        )

    def severity(self) -> str:
        """Growth alone can add a second kind, so that never breaks."""
        subjects = self.edited.subjects
        is_bulk = subjects > self.holders / 2 or is_many(subjects, self.holders_in_class)
        return BREAKING if self.replaces and is_bulk else WARNING

    def wording(self) -> str:
        old = _KINDS_IN_WORDS.get(str(self.old), "{old}")
        new = _KINDS_IN_WORDS.get(str(self.new), "{new}")
        if self.replaces:
            return f"The values of {{property}} went from {old} to {new} on {self.subjects_in_words()}."
        return f"{{property}} had only {old} as values, and now has {new} on {self.subjects_in_words()}."
