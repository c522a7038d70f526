"""Tells from their values whether subjects that swapped one property or class for another only renamed it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...loader.rdf.terms import iri_term
from ..evidence.revisions import Revision
from ..evidence.uses import Rename, Uses
from ..meaning.constraints import is_of_shapes
from ..thresholds import JUMBLE_OF_GAINS, MIN_RENAMED
from ..vocabulary.declarations import EMPTY_TYPES, SORT_OF_TYPE
from ..vocabulary.roles import Role, role_of
from ..vocabulary.terms import Vocabulary
from ..vocabulary.values import is_carried_over

_SUBJECTS_TRIED = 200


@dataclass(frozen=True)
class Swaps:
    """The tests that `find_renames` takes. Each is given an old name and a new one."""

    properties: Uses
    revisions: Sequence[Revision]
    vocabulary: Vocabulary

    def have_one_sort(self, old: str, new: str) -> bool:
        """Whether most have literals under both properties, or links under both."""
        return self._holds_for_most(lambda revision: _are_of_one_sort(revision.old[old], revision.new[new]), old, new)

    def keep_values(self, old: str, new: str) -> bool:
        """Whether most have the same values under the new property."""
        if role_of(new) is Role.SUCCESSOR and role_of(old) is not Role.SUCCESSOR:
            return False  # a term that is retired in favour of its parent has the same value under both
        if self._are_edits_to_terms(old, new):
            return False
        return self._holds_for_most(lambda revision: _is_carried_to(revision, old, new), old, new)

    def value_key(self, group: int, iri: str, is_new: bool) -> frozenset[str]:
        """A subject's old or new values for a property."""
        revision = self.revisions[group]
        return frozenset((revision.new if is_new else revision.old).get(iri, ()))

    def _are_edits_to_terms(self, old: str, new: str) -> bool:
        """Whether some terms swapped two properties whose meanings are known, as in a parent that became a domain."""
        swapping = self._swapping(old, new)
        are_known = all(role_of(iri) or is_of_shapes(iri) for iri in (old, new))
        is_throughout = len(swapping) >= max(MIN_RENAMED, self.properties.before[old] / 2)
        are_terms = all(self.revisions[group].owner in self.vocabulary.terms for group in swapping)
        return are_known and are_terms and not is_throughout

    def _swapping(self, old: str, new: str) -> list[int]:
        return sorted(self.properties.lost[old] & self.properties.gained[new])

    def _holds_for_most(self, test: Callable[[Revision], bool], old: str, new: str) -> bool:
        swapping = self._swapping(old, new)
        tried = [self.revisions[group] for group in swapping[:: len(swapping) // _SUBJECTS_TRIED + 1]]
        return sum(map(test, tried)) >= len(tried) / 2


def changes_sort(rename: Rename) -> bool:
    """Whether terms went from one class of RDFS or OWL to another. They were then redeclared, and no class renamed."""
    return {iri_term(rename.old), iri_term(rename.new)} <= SORT_OF_TYPE.keys() | EMPTY_TYPES


def _is_carried_to(revision: Revision, old: str, new: str) -> bool:
    """Whether a lost property's values are now this one's. That says nothing if many gained properties have them."""
    values = revision.old[old]
    if not is_carried_over(values, revision.new[new]):
        return False
    return sum(revision.new[iri] == values for iri in revision.new.keys() - revision.old.keys()) < JUMBLE_OF_GAINS


def _are_of_one_sort(old: set[str], new: set[str]) -> bool:
    return not {value.startswith('"') for value in old}.isdisjoint(value.startswith('"') for value in new)
