"""A subject has two values of skos:prefLabel in one language, and did not before."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Self

from ....base.findings import Change
from ....loader.rdf.terms import language_of
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements, rows_of
from ...kinds import Kind
from ...vocabulary.roles import iris
from ..edit import Stage
from ..of_terms import StatementEdit

(_PREFERRED,) = iris("skos:prefLabel")


class LabelsConflict(StatementEdit):
    kind = Kind.LABELS_CONFLICT
    stage = Stage.CAUSES

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        changes: list[Change] = []
        for revision in (each for each in statements.revisions if _PREFERRED in each.changes):
            doubled = _doubled(revision.new.get(_PREFERRED, ())) - _doubled(revision.old.get(_PREFERRED, ()))
            gains = (change for change in revision.changes.get(_PREFERRED, ()) if change.old is None)
            changes += [change for change in gains if language_of(str(change.new)) in doubled]
        yield cls.of(evidence, rows_of(changes))

    def wording(self) -> str:
        return f"{self.subjects_in_words()} got a second preferred label in one language."


def _doubled(labels: Iterable[str]) -> set[str | None]:
    return {language for language, count in Counter(map(language_of, labels)).items() if count > 1}
