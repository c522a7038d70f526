"""Subjects with an IRI are gone, with no known successor. The links that others had to them are part of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from itertools import chain
from typing import Self

from ....base.findings import BREAKING, INFO, Affected
from ...evidence.comparison import Evidence
from ...evidence.groups import Selection
from ...evidence.revisions import Statements, rows_of
from ...kinds import HINT_AT_RECORDS, Kind
from ...meaning.effects import Effect
from ...vocabulary.values import link_of
from ..edit import Edit, Stage


class _Why(Enum):
    """What is known of a deletion, as the sentence ends."""

    UNKNOWN = "."
    RETIRED = ", as deprecated or replaced."
    MAY_BE_WITHDRAWN = f".{HINT_AT_RECORDS}"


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
                sorts[_Why.MAY_BE_WITHDRAWN] = few
                sorts[_Why.UNKNOWN] -= few
        for why, groups in sorts.items():
            rows = evidence.subject_rows(groups)
            if statements is not None and rows:
                with_records = why is _Why.UNKNOWN and not evidence.are_few(evidence.groups.edited(groups))
                rows += _links_to({row.subject for row in rows}, statements, with_records=with_records)
            yield cls(edited=evidence.groups.edited(groups), rows=rows, why=why, noun=evidence.noun_for(groups))

    def severity(self) -> str:
        """breaking; info if they were deprecated, or are a few records under `--records`"""
        return INFO if self.why is _Why.RETIRED else BREAKING

    def wording(self) -> str:
        return f"{self.subjects_in_words()} {self.was()} deleted{self.classes_in_words()}{self.why.value}"


def _few_records(evidence: Evidence, statements: Statements, deleted: Selection) -> Selection:
    """The records among the deleted subjects, if they are few."""
    terms = statements.terms
    owners = ((group, statements.revisions[group].owner) for group in deleted)
    records = {group for group, owner in owners if owner not in terms.old.terms and owner not in terms.old.headers}
    return records if evidence.are_few(evidence.groups.edited(records)) else set()


def _links_to(deleted: set[str], statements: Statements, *, with_records: bool) -> list[Affected]:
    """The links to deleted subjects that others dropped or records replaced, unless a term lost an ancestor by it.

    Those of records are judged by themselves where the deletion may pass, since thousands may have linked to one.
    """
    terms = statements.terms
    changes = statements.unexplained if with_records else chain.from_iterable(terms.changes.values())
    dropped = (change for change in changes if change.new is None or not terms.has(change.subject))
    to_deleted = (change for change in dropped if link_of(change.old) in deleted)
    return rows_of(change for change in to_deleted if terms.effects.get(change) is not Effect.ANCESTOR_LOST)
