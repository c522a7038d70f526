"""What the rules share that read the statements, and find some changes to terms."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from ...base.findings import NO_OWNER, Affected, Change
from ...base.wording.numbers import counted
from ...base.wording.short_names import RDF_TYPE
from ...loader.statements import Graph
from ..evidence.comparison import Evidence
from ..evidence.groups import Edited
from ..evidence.revisions import Statements, rows_of
from ..meaning.effects import Effect
from ..thresholds import EXAMPLES
from ..vocabulary.declarations import classes_of
from .edit import Edit, Stage


class StatementEdit(Edit):
    """An edit that counts cannot show. Unless it overrides `find`, a rule takes the changes with its `effects`."""

    stage = Stage.TERMS
    effects: ClassVar[tuple[Effect, ...]] = ()

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        if evidence.statements is not None:
            yield from cls.find(evidence, evidence.statements)

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        """The edits of this sort."""
        yield cls.of(evidence, rows_of(statements.with_effect(*cls.effects)))

    @classmethod
    def of(cls, evidence: Evidence, rows: Sequence[Affected], **fields: Any) -> Self:
        """An edit to the subjects of some rows. It has a `property` if they all have the same."""
        assert evidence.statements is not None
        terms = evidence.statements.terms
        subjects = {row.subject for row in rows}
        edited = edited_of(
            evidence, {iri: terms.old.description(iri) or terms.new.description(iri) for iri in subjects}
        )
        properties = {row.property for row in rows}
        fields.setdefault("property", properties.pop() if len(properties) == 1 else None)
        if subjects == {NO_OWNER}:
            fields["noun"] = "blank node"
            edited = edited._replace(subjects=len(rows), classes={})
        fields.setdefault("noun", "term" if all(map(terms.has, subjects - {NO_OWNER})) else "subject")
        return cls(edited=edited, rows=rows, **fields)

    def count(self, noun: str) -> str:
        """So many of a `noun` as there are rows, with "was" or "were"."""
        return f"{counted(len(self.rows), noun)} {'was' if len(self.rows) == 1 else 'were'}"


@dataclass(frozen=True, kw_only=True)
class CountedEdit(StatementEdit):
    """An edit that is graver if it concerns many of the subjects that it could have."""

    out_of: int


def edited_of(evidence: Evidence, subjects: Graph) -> Edited:
    """Some subjects, which need not have changed, with the classes that these descriptions give them."""
    class_properties = evidence.class_properties or [RDF_TYPE]
    classes = Counter(name for description in subjects.values() for name in classes_of(description, class_properties))
    edited = Edited.of(len(subjects), classes, evidence.groups.old.class_sizes)
    return edited._replace(examples=tuple(heapq.nsmallest(EXAMPLES, subjects.keys() - {NO_OWNER})))


def by_property(changes: Iterable[Change]) -> dict[str, list[Affected]]:
    """Some changes as rows, by their property."""
    rows = defaultdict(list)
    for change in changes:
        rows[change.property or ""].append(Affected(*change))
    return rows
