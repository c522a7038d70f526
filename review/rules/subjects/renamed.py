"""Subjects are gone, and others took their places: one each, one for several, or several for one."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from ....base.findings import BREAKING, INFO, Affected
from ...evidence.comparison import Evidence
from ...evidence.groups import Edited
from ...evidence.revisions import Basis, rows_of
from ...kinds import Kind
from ...thresholds import EXAMPLES
from ..edit import Edit, Stage


@dataclass(frozen=True, kw_only=True)
class SubjectsRenamed(Edit):
    kind = Kind.SUBJECTS_RENAMED
    stage = Stage.CAUSES
    basis: Basis
    verb: str
    is_retired: bool

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        successions = evidence.statements.successions if evidence.statements else ()
        predecessors = Counter(new for succession in successions for new in succession.new)
        sorts = defaultdict(list)
        for succession in successions:
            is_merged = predecessors[succession.new[0]] > 1
            verb = "split" if len(succession.new) > 1 else "merged" if is_merged else "renamed"
            if verb == "renamed" and succession.basis is Basis.NAMED:
                verb = "replaced"
            sorts[verb, succession.basis, succession.is_retired].append(succession)
        for (verb, basis, is_retired), alike in sorts.items():
            classes = Counter(name for succession in alike for name in succession.classes)
            edited = Edited.of(len(alike), classes, evidence.groups.old.class_sizes)
            rows = [Affected(succession.old, succession.label, successors=succession.new) for succession in alike]
            is_one = len(alike) == len(alike[0].new) == 1
            yield cls(
                edited=edited._replace(examples=tuple(succession.old for succession in alike[:EXAMPLES])),
                old=alike[0].old if is_one else None,
                new=alike[0].new[0] if is_one else None,
                rows=rows + rows_of(change for succession in alike for change in succession.links),
                basis=basis,
                verb=verb,
                is_retired=is_retired,
            )

    def severity(self) -> str:
        """breaking; info if they were deprecated"""
        return INFO if self.is_retired else BREAKING

    def wording(self) -> str:
        what = "{old} became {new}" if self.old else f"{self.subjects_in_words()} {self.was()} {self.verb}"
        announced = ", as announced" if self.is_retired else ""
        return f"{what}{self.classes_in_words() if not self.old else ''}{announced}, going by {self.basis.value}."
