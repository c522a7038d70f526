"""Most subjects that had several values for a property, or a list, now have fewer, and still have the property."""

from collections.abc import Iterator, Sequence
from typing import Self

from ....algebra.profile.tables import MANY
from ....base.findings import Affected, Change
from ....loader.rdf.terms import language_of
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements
from ...kinds import Kind
from ...thresholds import is_bulk, is_many
from ...vocabulary.values import NIL
from ..edit import Stage
from ..of_terms import StatementEdit


class ValuesLost(StatementEdit):
    kind = Kind.VALUES_LOST
    stage = Stage.USES

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        if evidence.profiles is None:
            return
        for iri, groups in statements.changed_groups.items():
            revisions = {group: statements.revisions[group] for group in groups}
            thinned = {group for group, each in revisions.items() if len(each.new[iri]) < len(each.old.get(iri, ()))}
            emptied = {group for group, each in revisions.items() if any(map(_cuts_a_list, each.changes.get(iri, ())))}
            holders = round(evidence.properties.before[iri] * statements.share)
            losers = emptied if is_many(len(emptied), holders) else set()
            if is_bulk(len(thinned), holders):
                had_several = evidence.profiles.aligned.totals(iri).get(MANY, 0) * statements.share
                losers |= thinned if len(thinned) > had_several / 2 else set()
            rows = [row for row in statements.rows(losers, iri) if row.old and (row.new is None or _cuts_a_list(row))]
            if not _is_one_language(rows, statements):
                yield cls.of(evidence, rows, property=iri)

    def wording(self) -> str:
        return f"{{property}} lost values in bulk, on {self.subjects_in_words()}."


def _is_one_language(rows: Sequence[Affected], statements: Statements) -> bool:
    """Whether the subjects only lost all their values in one language, which has a rule of its own."""
    languages = {language_of(str(row.old)) for row in rows}
    if len(languages) != 1 or None in languages:
        return False
    kept = (statements.terms.new.description(row.subject).get(str(row.property), ()) for row in rows)
    return all(languages.isdisjoint(map(language_of, values)) for values in kept)


def _cuts_a_list(change: Change | Affected) -> bool:
    """Whether a list became empty or no list, or is now spelled in under half as many characters."""
    if not (change.old and change.new and change.old.startswith("(")):
        return False
    return change.new in ("[]", NIL) or (change.new.startswith("(") and len(change.new) < len(change.old) / 2)
