"""Works out the table of changes, and which subject or blank node each change is made to."""

from collections import Counter
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import NamedTuple

from ...base.findings import NO_OWNER, Change, order_of
from ...base.wording.short_names import PREFIXES
from ...loader.rdf.terms import iri_of
from ...loader.statements import Description, is_blank
from ..evidence.revisions import ANNOTATIONS, OWNERLESS, Revision, own_statements
from ..vocabulary.roles import UNORDERED
from ..vocabulary.values import FIRST, kind_of
from .changed import ChangedSubjects
from .pairing import Pair, StructurePairing, key_values, pair_terms, statements_below
from .structures import Structures
from .turtle import spelled

# An annotation's changes go under the first of these that it has: by the property that the value names, if it is true.
_ANNOTATED_PROPERTIES = {
    PREFIXES["owl"] + "annotatedProperty": True,
    PREFIXES["rdf"] + "predicate": True,
    PREFIXES["owl"] + "annotatedSource": False,
    PREFIXES["rdf"] + "subject": False,
    PREFIXES["rdf"] + "reifies": False,
}


class _Place(NamedTuple):
    """Where some values are: the properties and keys that lead to them from their owner, and whose they are."""

    steps: tuple[str, ...]
    revision: Revision
    owner: str
    property: str  # of the revision


class _Result(NamedTuple):
    """What one subject adds to the differences."""

    changes: list[Change]
    revisions: list[Revision]


class Differences:
    """The `changes` of some subjects, in order, and the `revisions` that they are made to.

    `earlier` differences, of the same new version and a slightly different old one, spare the work that would repeat.
    """

    def __init__(
        self, changed: ChangedSubjects, labels: Mapping[str, str], earlier: "Differences | None" = None
    ) -> None:
        self.new: Structures = earlier.new if earlier else Structures(changed.new, {})
        self.old = Structures(changed.old, self.new.forms)
        self._labels = labels
        self._pairing = StructurePairing(self.old, self.new)
        self._blank_revisions: dict[tuple[str | None, str | None], Revision] = {}
        self._removed: set[str] = set()
        self._added: set[str] = set()
        self._result = _Result([], [])
        self.results: dict[str, _Result] = {}
        reusable = self._reusable(earlier) if earlier else {}
        subjects = changed.old.keys() | changed.new.keys()
        for subject in sorted(subject for subject in subjects if subject == NO_OWNER or not is_blank(subject)):
            self.results[subject] = reusable.get(subject) or self._compare_subject(subject)
        self.changes = [change for result in self.results.values() for change in result.changes]
        self.revisions = [revision for result in self.results.values() for revision in result.revisions]

    def _reusable(self, earlier: "Differences") -> dict[str, _Result]:
        """The results of the subjects whose statements are the same objects as before, and that share no blank node."""
        before = earlier.old.graph
        rewritten = {name for name, description in self.old.graph.items() if description is not before.get(name)}
        stale = rewritten | (before.keys() - self.old.graph.keys()) | {NO_OWNER}
        stale |= self.old.leading_to(rewritten | self.old.shared()) | self.new.leading_to(self.new.shared())
        return {subject: result for subject, result in earlier.results.items() if subject not in stale}

    def _compare_subject(self, subject: str) -> _Result:
        old = self.old.description(subject)
        new = self.new.description(subject)
        revision = Revision(subject, subject, False, own_statements(old), own_statements(new))
        self._result = result = _Result([], [])
        self._compare(old, new, (), revision, subject)
        if result.changes:
            result.changes.sort(key=order_of)
            result.revisions.append(revision)
        return result

    @cached_property
    def rarer(self) -> Counter[Pair]:
        """The statements that fewer blank nodes make than before."""
        old, new = (statements_below(side, side.children.keys() - {NO_OWNER}) for side in (self.old, self.new))
        return old - new

    def _compare(self, old: Description, new: Description, steps: tuple[str, ...], of: Revision, owner: str) -> None:
        for iri in sorted(old.keys() | new.keys()):
            if old.get(iri) == new.get(iri) and not any(map(is_blank, old[iri])):
                continue
            is_real = iri not in (ANNOTATIONS, OWNERLESS)
            place = _Place((*steps, iri) if is_real else steps, of, owner, iri)
            self._compare_values(old.get(iri, ()), new.get(iri, ()), place)

    def _compare_values(self, old: Collection[str], new: Collection[str], place: _Place) -> None:
        lost, gained = self._pairing.unequal(place.property, old, new) if old and new else (list(old), list(new))
        if not lost or not gained:
            for value in lost:
                self._record(value, None, place)
            had = {self.old.form(place.property, value) for value in old if is_blank(value)} if gained else ()
            for value in gained:
                self._record(None, value, place)
                if had and is_blank(value) and self.new.form(place.property, value) in had:
                    place.revision.repeats.append(self._result.changes[-1])
            return
        terms = pair_terms(*([value for value in side if not is_blank(value)] for side in (lost, gained)))
        blanks = [list(filter(is_blank, side)) for side in (lost, gained)]
        rarer = self.rarer if place.property == OWNERLESS else None
        structures = self._pairing.pair(place.property, blanks[0], blanks[1], rarer)
        for old_label, new_label in structures.pairs:
            self._descend(old_label, new_label, place)
        pairs: list[tuple[str | None, str | None]] = list(terms.pairs)
        lost = [*terms.old, *structures.old]
        gained = [*terms.new, *structures.new]
        if len(lost) == len(gained) == 1 and place.steps and not self._have_keys(lost[0], gained[0]):
            pairs.append((lost[0], gained[0]))
        else:
            pairs += [(value, None) for value in lost] + [(None, value) for value in gained]
        for old_value, new_value in pairs:
            self._record(old_value, new_value, place)

    def _have_keys(self, old: str, new: str) -> bool:
        return is_blank(old) and is_blank(new) and bool(key_values(self.old, old) and key_values(self.new, new))

    def _descend(self, old: str, new: str, place: _Place) -> None:
        """Compare a structure with what it became."""
        steps = self._steps_to(self.old, old, place)
        if not (self.old.is_list(old) and self.new.is_list(new)):
            revision = self._blank_revision(old, new, place.owner)
            steps += _key_steps(self.old, old) or _key_steps(self.new, new)
            self._compare(revision.old, revision.new, steps, revision, place.owner)
            return
        old_items = self.old.items(old)
        new_items = self.new.items(new)
        inner = _Place((*steps, FIRST), self._blank_revision(old, new, place.owner), place.owner, FIRST)
        if place.property in UNORDERED:
            lost, gained = self._pairing.unequal(FIRST, old_items, new_items)
            self._compare_values(lost, gained, inner)
            return
        pairs = zip(old_items, new_items, strict=False)
        unequal = [pair for pair in pairs if self.old.form(FIRST, pair[0]) != self.new.form(FIRST, pair[1])]
        if len(old_items) != len(new_items) or not all(is_blank(item) for pair in unequal for item in pair):
            self._record(old, new, place)
            return
        for old_item, new_item in unequal:
            self._compare_values([old_item], [new_item], inner)

    @staticmethod
    def _steps_to(structures: Structures, label: str, place: _Place) -> tuple[str, ...]:
        """The steps to a value. An annotation goes under the property that it annotates."""
        if place.property == ANNOTATIONS:
            description = structures.description(label)
            for iri, names_it in _ANNOTATED_PROPERTIES.items():
                value = min(description.get(iri, ()), default=None)
                if value is not None and (kind_of(value) == "iri" or not names_it):
                    return (iri_of(value) if names_it else iri,)
        return place.steps

    def _record(self, old: str | None, new: str | None, place: _Place) -> None:
        steps = self._steps_to(self.new, str(new), place) if old is None else self._steps_to(self.old, old, place)
        change = Change(
            subject=place.owner,
            label=self._labels.get(place.owner),
            property=steps[0] if steps else None,
            path=steps[1:],
            old=None if old is None else spelled(self.old, place.property, old),
            new=None if new is None else spelled(self.new, place.property, new),
        )
        self._result.changes.append(change)
        place.revision.changes.setdefault(place.property, []).append(change)
        if old is not None and is_blank(old):
            for label in self.old.reachable([old], self._removed):
                self._blank_revision(label, None, place.owner).causes.append(change)
        if new is not None and is_blank(new):
            for label in self.new.reachable([new], self._added):
                self._blank_revision(None, label, place.owner).causes.append(change)

    def _blank_revision(self, old: str | None, new: str | None, owner: str) -> Revision:
        """The one revision of these blank nodes, however many subjects share them."""
        if (old, new) not in self._blank_revisions:
            descriptions = (self.old.description(old or ""), self.new.description(new or ""))
            self._blank_revisions[old, new] = Revision(owner, old, True, *descriptions)
            self._result.revisions.append(self._blank_revisions[old, new])
        return self._blank_revisions[old, new]


def _key_steps(structures: Structures, label: str) -> tuple[str, ...]:
    """The IRIs in a structure's owl:onProperty or sh:path."""
    values = key_values(structures, label)
    below = statements_below(structures, filter(is_blank, values))
    values += [value for iri, value in below if not iri.endswith("#rest")]
    return tuple(sorted(iri_of(value) for value in values if kind_of(value) == "iri"))
