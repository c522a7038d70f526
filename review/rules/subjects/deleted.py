"""Subjects with an IRI are gone, with no known successor. The links that other terms had to them are part of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from typing import Self

from ....base.findings import BREAKING, INFO, Affected
from ...evidence.comparison import Evidence
from ...evidence.groups import Selection
from ...evidence.revisions import Statements, rows_of
from ...kinds import Kind
from ...meaning.effects import Effect
from ...thresholds import are_few_withdrawn
from ...vocabulary.values import link_of
from ..edit import Edit, Stage


class _Why(Enum):
    """What is known of a deletion, as the sentence ends."""

    UNKNOWN = "."
    RETIRED = ", as deprecated or replaced."
    WITHDRAWN = ", which is usual for records."
    MAY_BE_WITHDRAWN = ". If a few records may go, pass --records."


@dataclass(frozen=True, kw_only=True)
class SubjectsDeleted(Edit):
    kind = Kind.SUBJECTS_DELETED
    stage = Stage.CAUSES
    why: _Why

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        statements = evidence.statements
        gone = evidence.own(evidence.groups.deleted)
        if statements is not None:
            gone -= {statements.group_of.get(succession.old) for succession in statements.successions}
        sorts = {_Why.UNKNOWN: gone - evidence.retired, _Why.RETIRED: gone & evidence.retired}
        if statements is not None:
            few = _few_records(evidence, statements, sorts[_Why.UNKNOWN])
            if statements.terms.has_records or few == sorts[_Why.UNKNOWN]:
                sorts[_Why.WITHDRAWN if statements.terms.has_records else _Why.MAY_BE_WITHDRAWN] = few
                sorts[_Why.UNKNOWN] -= few
        for why, groups in sorts.items():
            rows = evidence.subject_rows(groups)
            rows += _links_to({row.subject for row in rows}, statements) if statements and rows else []
            yield cls(edited=evidence.groups.edited(groups), rows=rows, why=why, noun=evidence.noun_for(groups))

    def severity(self) -> str:
        """breaking; info if they were deprecated, or are a few records under `--records`"""
        return INFO if self.why in (_Why.RETIRED, _Why.WITHDRAWN) else BREAKING

    def wording(self) -> str:
        return f"{self.subjects_in_words()} {self.was()} deleted{self.classes_in_words()}{self.why.value}"


def _few_records(evidence: Evidence, statements: Statements, deleted: Selection) -> Selection:
    """The records among the deleted subjects, if they are few in each class."""
    terms = statements.terms
    owners = ((group, statements.revisions[group].owner) for group in deleted)
    records = {group for group, owner in owners if owner not in terms.old.terms and owner not in terms.old.headers}
    sizes = evidence.groups.old.class_sizes
    by_class = evidence.groups.edited(records).classes
    return records if all(are_few_withdrawn(count, sizes[name]) for name, count in by_class.items()) else set()


def _links_to(deleted: set[str], statements: Statements) -> list[Affected]:
    """The links to deleted terms that other terms dropped, unless those lost an ancestor by it."""
    terms = statements.terms
    dropped = (change for changes in terms.changes.values() for change in changes if change.new is None)
    to_deleted = (change for change in dropped if link_of(change.old) in deleted)
    return rows_of(change for change in to_deleted if terms.effects.get(change) is not Effect.ANCESTOR_LOST)
