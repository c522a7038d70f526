"""Far more of a class's new members than of its old ones have a placeholder, cut text or a zero date. Or nearly all
new records lack a property, share one value where the old ones differ, or have values of another kind or size."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from ....base.findings import Affected
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements, rows_of
from ...evidence.surroundings import Intake
from ...kinds import Kind
from ...thresholds import MIN_BROKEN_NEWCOMERS, MIN_NEWCOMERS, MIN_PEERS, NEARLY_ALL, is_outbreak
from ...vocabulary.literals import has_column_width, is_placeholder
from ...vocabulary.quantities import is_zero_date, moment_of, names_a_code, number_of
from ...vocabulary.values import kind_of
from ..of_columns import ValueEdit

_IS_MISSING = "is missing"
_ALL_BUT_STRAYS = 0.98  # of the peers, for a property to be required
_TENFOLD = 10


@dataclass(frozen=True, kw_only=True)
class NewSubjectsDamaged(ValueEdit):
    kind = Kind.NEW_SUBJECTS_DAMAGED
    cause: str

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        statements, surroundings = evidence.statements, evidence.surroundings
        if statements is None or surroundings is None:
            return
        found: dict[tuple[str, str], set[int]] = defaultdict(set)
        for intake in surroundings.intakes:
            are_records = not evidence.terms_among(intake.newcomers)
            for iri in set(intake.peers.properties()) - {*evidence.class_properties, *evidence.replaced}:
                for cause, groups in _faults(intake, iri, are_records=are_records):
                    if groups:
                        found[iri, cause] |= groups
                        break
        for (iri, cause), groups in sorted(found.items()):
            if cause != _IS_MISSING:
                groups = {group for group in groups if statements.revisions[group].changes.get(iri)}
            if len(groups) >= MIN_NEWCOMERS and (cause != _IS_MISSING or evidence.properties.after[iri]):
                rows = [row for group in groups for row in _rows(statements, group, iri)]
                is_bulk = len(groups) >= MIN_BROKEN_NEWCOMERS
                yield cls.of(evidence, groups, (), iri, rows=rows, cause=cause, is_bulk=is_bulk)

    def severity(self) -> str:
        """breaking for ten; a warning for five"""
        return super().severity()

    def wording(self) -> str:
        return f"{{property}} {self.cause} {self.on_subjects()}, which are new. The old ones are not like that."


def _rows(statements: Statements, group: int, iri: str) -> list[Affected]:
    revision = statements.revisions[group]
    whole = Affected(revision.owner, statements.labels.get(revision.owner), iri)
    return rows_of(revision.changes.get(iri, ())) or [whole]


def _faults(intake: Intake, iri: str, *, are_records: bool) -> Iterator[tuple[str, set[int]]]:
    """Each cause, with the newcomers that it fits. A batch is often alike by nature, so the last need nearly all."""
    yield "is empty, or a placeholder such as null,", intake.outbreak(iri, is_placeholder)
    yield "is cut at a fixed length", _cut(intake, iri)
    yield "is a zero date, such as 1970-01-01,", intake.outbreak(iri, _is_zero_date)
    if are_records:
        yield _IS_MISSING, _lacking(intake, iri)
        if len(intake.tried.values(iri)) >= MIN_NEWCOMERS:
            yield "has another kind of value", _of_another_kind(intake, iri)
            yield "has one and the same value", _constant(intake, iri)
            yield "is far out of its range", _out_of_range(intake, iri)


def _is_zero_date(value: str) -> bool:
    moment = moment_of(value)
    return moment is not None and is_zero_date(moment)


def _cut(intake: Intake, iri: str) -> set[int]:
    """Text that is cut is as long as it gets, and differs otherwise, unlike a formula or a hash."""
    groups = intake.outbreak(iri, has_column_width)
    texts = {value for group in groups for value in intake.newcomers[group][iri] if has_column_width(value)}
    if len(texts) < MIN_NEWCOMERS:
        return set()
    longest = max(len(value) for values in intake.tried.values(iri) for value in values)
    return groups if longest <= max(map(len, texts)) and all(" " in text for text in texts) else set()


def _lacking(intake: Intake, iri: str) -> set[int]:
    peers, tried = intake.peers, intake.tried
    lacking_peers = peers.members - len(peers.values(iri))
    lacking = tried.members - len(tried.values(iri))
    is_required = len(peers.values(iri)) >= max(MIN_PEERS, _ALL_BUT_STRAYS * peers.members)
    if is_required and lacking >= NEARLY_ALL * tried.members:
        is_significant = is_outbreak(lacking, tried.members, lacking_peers, peers.members)
        return {group for group, each in intake.newcomers.items() if is_significant and iri not in each}
    return set()


def _of_another_kind(intake: Intake, iri: str) -> set[int]:
    known = {kind_of(value) for values in intake.peers.values(iri) for value in values}
    return intake.outbreak(iri, lambda value: kind_of(value) not in known, NEARLY_ALL)


def _constant(intake: Intake, iri: str) -> set[int]:
    """One batch may well have one date, or one source."""
    ((commonest, _),) = Counter(sorted(min(values) for values in intake.tried.values(iri))).most_common(1)
    if iri not in intake.telling_properties or not commonest.startswith('"') or moment_of(commonest):
        return set()
    return intake.outbreak(iri, commonest.__eq__, NEARLY_ALL)


def _out_of_range(intake: Intake, iri: str) -> set[int]:
    """Whole numbers may start small, as a counter does, and codes may start anywhere."""
    read = (number_of(value) for values in intake.peers.values(iri) for value in values)
    known = np.array([number for number in read if number is not None])
    if len(known) < MIN_PEERS or names_a_code(iri):
        return set()
    small, usual, large = np.percentile(abs(known), [10, 50, 90])
    are_whole = bool(np.all(known % 1 == 0))
    margin = 2 * np.ptp(known)

    def is_far(value: str) -> bool:
        number = number_of(value)
        if number is None:
            return False
        if abs(number) > max(large, _TENFOLD**2 * usual) > 0:
            return True
        is_outside = margin > 0 and not known.min() - margin <= number <= known.max() + margin
        return not are_whole and bool(is_outside or 0 < abs(number) < min(small, usual / _TENFOLD**2))

    return intake.outbreak(iri, is_far, NEARLY_ALL)
