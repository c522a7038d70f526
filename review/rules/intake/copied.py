"""New subjects say what others already say, under other IRIs."""

from collections.abc import Iterator
from typing import Self

from ....base.findings import Affected
from ....loader.statements import Description
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements
from ...evidence.surroundings import Intake, Surroundings
from ...kinds import Kind
from ...thresholds import MIN_BROKEN_NEWCOMERS, MIN_PATTERN, is_many
from ...vocabulary.declarations import is_deprecated
from ..of_columns import ValueEdit

_MOST_RIVALS = 5


class SubjectsCopied(ValueEdit):
    kind = Kind.RECORDS_DOUBLED

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        statements, surroundings = evidence.statements, evidence.surroundings
        if statements is None or surroundings is None:
            return
        clues = [_clues(intake) for intake in surroundings.intakes]
        surroundings.seek(value for some in clues for pairs in some.values() for _, value in pairs)
        rivals = [{group: _rivals(group, some[group], statements, surroundings) for group in some} for some in clues]
        described = surroundings.described({iri for some in rivals for iris in some.values() for iri in iris})
        originals: dict[int, str] = {}
        is_bulk = False
        for intake, some in zip(surroundings.intakes, rivals, strict=True):
            found = {
                group: iri
                for group, iris in some.items()
                for iri in reversed(iris)
                if _is_copy(intake.newcomers[group], described.get(iri, {}))
            }
            is_most = 2 * len(found) >= len(intake.newcomers)
            are_several_records = len(found) >= MIN_BROKEN_NEWCOMERS and not evidence.terms_among(found)
            if len(found) >= MIN_PATTERN and (is_most or are_several_records):
                originals |= found
                is_bulk |= is_most and len(found) >= MIN_BROKEN_NEWCOMERS
                is_bulk |= is_many(len(found), evidence.sizes([intake.of_class])[intake.of_class])
        rows = [_row(statements, group, original) for group, original in originals.items()]
        copied = [
            change for group in originals for some in statements.revisions[group].changes.values() for change in some
        ]
        yield cls.of(evidence, originals, (), None, rows=rows, consequences=copied, is_bulk=is_bulk)

    def severity(self) -> str:
        """breaking for many, or for ten and half of a class's new members; otherwise a warning"""
        return super().severity()

    def wording(self) -> str:
        sample = " of the sample" if self.is_of_sample else ""
        return f"{self.subjects_in_words()}{sample} are new, and copies of others{self.classes_in_words()}."


def _clues(intake: Intake) -> dict[int, list[tuple[str, str]]]:
    """For each newcomer, the literals that would lead to its original."""
    telling = intake.telling_properties
    return {
        group: [(iri, value) for iri in telling & description.keys() for value in description[iri] if value[0] == '"']
        for group, description in intake.newcomers.items()
    }


def _rivals(group: int, clues: list[tuple[str, str]], statements: Statements, around: Surroundings) -> list[str]:
    """The subjects that share all the clues. Of two new ones, the later is the copy."""
    subject = statements.revisions[group].owner
    holders = sorted((around.holders(value).get(iri, ()) for iri, value in clues), key=len)
    if not holders or len(holders[0]) > _MOST_RIVALS:
        return []
    shared = set(holders[0]).intersection(*(others for others in holders if len(others) <= _MOST_RIVALS))

    def came_first(other: str) -> bool:
        is_new = other in statements.group_of and not statements.revisions[statements.group_of[other]].old
        return not is_new or other < subject

    return sorted(filter(came_first, shared))


def _is_copy(new: Description, original: Description) -> bool:
    """A copy has the same properties and the same literals. Its links may lead to other copies."""
    return new.keys() == original.keys() and _literals(new) == _literals(original) and not is_deprecated(original)


def _literals(description: Description) -> set[tuple[str, str]]:
    return {(iri, value) for iri, values in description.items() for value in values if value.startswith('"')}


def _row(statements: Statements, group: int, original: str) -> Affected:
    subject = statements.revisions[group].owner
    return Affected(subject, statements.labels.get(subject), guesses=(original,))
