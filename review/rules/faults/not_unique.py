"""No two members of a class shared a value of a property, and now the edited or the new ones do."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Self

from ....base.findings import Change
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements
from ...evidence.surroundings import Surroundings
from ...kinds import Kind
from ...thresholds import MIN_BROKEN_NEWCOMERS, MIN_PATTERN
from ...vocabulary.declarations import is_deprecated
from ...vocabulary.quantities import moment_of, names_a_code
from ...vocabulary.values import is_text, text_of
from ..of_columns import ValueEdit

_Suspects = dict[int, list[Change]]  # the changes of each group


class ValuesNotUnique(ValueEdit):
    kind = Kind.VALUES_NOT_UNIQUE

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        statements, surroundings = evidence.statements, evidence.surroundings
        if statements is None or surroundings is None:
            return
        lots = [*_edited(evidence, surroundings), *_created(statements, surroundings)]
        surroundings.seek(_values_in(lots))
        found: dict[str, _Suspects] = defaultdict(dict)
        for iri, suspects in lots:
            sharing = {
                group: changes
                for group, changes in suspects.items()
                if any(
                    _is_shared(surroundings.holders(str(change.new)).get(iri, ()), iri, statements)
                    for change in changes
                )
            }
            if len(sharing) >= max(MIN_PATTERN, len(suspects) / 2):
                found[iri] |= sharing
        for iri, suspects in found.items():
            changes = (change for its_changes in suspects.values() for change in its_changes)
            is_outbreak = len(evidence.groups.created & suspects.keys()) >= MIN_BROKEN_NEWCOMERS
            yield cls.of(evidence, suspects, changes, iri, **({"is_bulk": True} if is_outbreak else {}))

    def wording(self) -> str:
        return f"{{property}} was unique, and now has another subject's value {self.on_subjects()}."


def _is_shared(holders: Sequence[str], iri: str, statements: Statements) -> bool:
    """A deprecated term has the same values as its successor, and a new subject may be explained as a copy."""

    def counts(subject: str) -> bool:
        revision = statements.revisions[statements.group_of[subject]] if subject in statements.group_of else None
        is_explained = revision is not None and not revision.old and not revision.changes.get(iri)
        return not is_explained and not is_deprecated(statements.terms.new.description(subject))

    return len(holders) > 1 and len(list(islice(filter(counts, holders), 2))) > 1


def _values_in(lots: list[tuple[str, _Suspects]]) -> set[str]:
    return {change.new for _, suspects in lots for changes in suspects.values() for change in changes if change.new}


def _edited(evidence: Evidence, surroundings: Surroundings) -> Iterator[tuple[str, _Suspects]]:
    """For each class and unique property, the members that have another value. All timestamps may be the same."""
    for column in evidence.columns:
        for name, part in column.parts.items():
            entries = [entry for entry in part.entries if entry.gained and entry.group not in evidence.groups.blank]
            if entries and not part.refreshed and surroundings.peers(name).variety(column.property) == 1:
                yield column.property, {entry.group: list(entry.changes) for entry in entries}


def _created(statements: Statements, surroundings: Surroundings) -> Iterator[tuple[str, _Suspects]]:
    """For each class and identifier, the new members that have one."""
    for intake in surroundings.intakes:
        for iri in intake.tried.properties(least=MIN_PATTERN):
            values = (value for held in intake.peers.values(iri) for value in held)
            if intake.peers.variety(iri) == 1 and (names_a_code(iri) or all(map(_is_code, values))):
                changes = {group: statements.revisions[group].changes.get(iri, []) for group in intake.newcomers}
                yield iri, {group: its_changes for group, its_changes in changes.items() if its_changes}


def _is_code(value: str) -> bool:
    return is_text(value) and " " not in text_of(value) and moment_of(value) is None
