"""Two properties have each other's values. Beside several such subjects, those where one value moved count too."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Self

from ...evidence.comparison import Evidence
from ...evidence.revisions import Revision, Statements
from ...kinds import Kind
from ...thresholds import MIN_PATTERN, MIN_REWRITTEN
from ...vocabulary.roles import FOR_PEOPLE, role_of
from ..of_columns import ValueEdit


class ValuesSwapped(ValueEdit):
    kind = Kind.VALUES_SWAPPED

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        statements = evidence.statements
        if statements is None:
            return
        swappers: dict[tuple[str, str], set[int]] = defaultdict(set)
        for group, revision in enumerate(statements.revisions):
            if len(revision.changes) > 1 and revision.old and revision.new:
                for pair in _swapped_pairs(revision, statements):
                    swappers[pair].add(group)
        for pair, groups in sorted(swappers.items()):
            first, second = pair
            if len(groups) < MIN_REWRITTEN and all(role_of(iri) in FOR_PEOPLE for iri in pair):
                continue  # an editor prefers what was an alternative label
            if len(groups) >= MIN_PATTERN:
                others = {group for iri in pair for group in statements.changed_groups.get(iri, ())}
                groups.update(group for group in others if _is_half_swapped(statements.revisions[group], first, second))
            revisions = (statements.revisions[group] for group in groups)
            changes = (change for revision in revisions for iri in pair for change in revision.changes.get(iri, ()))
            yield cls.of(evidence, groups, changes, first, new=second)

    def wording(self) -> str:
        return f"{{property}} and {{new}} have each other's values {self.on_subjects()}."


def _swapped_pairs(revision: Revision, statements: Statements) -> Iterator[tuple[str, str]]:
    changed = [iri for iri, changes in revision.changes.items() if changes and iri in revision.old]
    source_of = {frozenset(revision.old[iri]): iri for iri in sorted(changed)}
    for iri in changed:
        source = source_of.get(frozenset(revision.new.get(iri, ())))
        is_pair = source is not None and iri < source and _are_swapped(revision, iri, source)
        if is_pair and all(map(statements.is_to_data, revision.changes[iri])):
            yield iri, str(source)


def _are_swapped(revision: Revision, first: str, second: str) -> bool:
    old, new = revision.old, revision.new
    return old.get(first) == new.get(second) and old.get(second) == new.get(first)


def _is_half_swapped(revision: Revision, first: str, second: str) -> bool:
    """Whether one property's values went to the other. It may have had none, or have been corrected meanwhile."""
    old, new = revision.old, revision.new
    moves = ((first, second), (second, first))
    return any(source in old and new.get(source) != old[source] == new.get(target) for source, target in moves)
