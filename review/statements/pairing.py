"""Decides which value that a subject lost was replaced by which that it gained."""

from collections import Counter, OrderedDict, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence

from ...base.wording.short_names import RDF_TYPE, local_name
from ...loader.rdf.terms import language_of
from ...loader.statements import is_blank
from ..thresholds import ALIKE_STRUCTURES, ALIKE_TEXTS
from ..vocabulary.roles import STRUCTURE_KEYS, UNORDERED
from ..vocabulary.values import FIRST, kind_of, meaning_of, text_of, words_of
from .structures import Structures
from .turtle import spelled

Pair = tuple[str, str]
_MAX_CANDIDATES = 30  # that one value is compared with, so that the work does not grow with the square


class Unpaired:
    """The old and the new values that have no partner yet, and the pairs made so far."""

    def __init__(self, old: Iterable[str], new: Iterable[str]) -> None:
        self.old = dict.fromkeys(old)
        self.new = dict.fromkeys(new)
        self.pairs: list[Pair] = []

    def pair(self, old: str, new: str) -> None:
        """Make these two partners."""
        del self.old[old], self.new[new]
        self.pairs.append((old, new))

    def pair_by(self, old_key: Callable[[str], Hashable], new_key: Callable[[str], Hashable] | None = None) -> None:
        """Pair the values that are alone on their sides in having a key. The key None pairs nothing."""
        if self.old and self.new:
            olds = _by_key(self.old, old_key)
            for key, news in _by_key(self.new, new_key or old_key).items():
                if key is not None and len(news) == len(olds.get(key, ())) == 1:
                    self.pair(olds[key][0], news[0])

    def pair_most_alike(self, old: dict[str, set[str]], new: dict[str, set[str]], suits: Callable[..., bool]) -> None:
        """Pair values by their features, the most alike first. `suits` is given both, and their common features."""
        index = _FeatureIndex(new)
        scored = []
        for old_place, (old_value, features) in enumerate(old.items()):
            for new_value in index.sharing_the_rarest(features):
                common = len(features & new[new_value])
                if suits(old_value, new_value, common):
                    scored.append((-common / len(features | new[new_value]), old_place, old_value, new_value))
        for _, _, old_value, new_value in sorted(scored, key=lambda entry: entry[:2]):
            if old_value in self.old and new_value in self.new:
                self.pair(old_value, new_value)


def _by_key(values: Iterable[str], key: Callable[[str], Hashable]) -> dict[Hashable, list[str]]:
    groups = defaultdict(list)
    for value in values:
        groups[key(value)].append(value)
    return groups


class _FeatureIndex:
    def __init__(self, features_of: dict[str, set[str]]) -> None:
        self._holders: dict[str, list[str]] = defaultdict(list)
        for value, features in features_of.items():
            for feature in features:
                self._holders[feature].append(value)

    def sharing_the_rarest(self, features: set[str]) -> Iterable[str]:
        found: dict[str, None] = {}
        for feature in sorted(features & self._holders.keys(), key=lambda known: (len(self._holders[known]), known)):
            found |= dict.fromkeys(self._holders[feature][: _MAX_CANDIDATES - len(found)])
        return found


def pair_terms(lost: Iterable[str], gained: Iterable[str]) -> Unpaired:
    """Pair IRIs and literals: those that say the same, then the only ones of a language or kind, then similar texts."""
    values = Unpaired(sorted(lost), sorted(gained))
    if len(values.old) == len(values.new) == 1 and len({*map(_sort_of, values.old | values.new)}) == 1:
        values.pair(min(values.old), min(values.new))  # by far the commonest case
    values.pair_by(lambda value: (meaning_of(value), language_of(value)))
    values.pair_by(text_of)
    values.pair_by(_sort_of)
    if values.old and values.new:
        old, new = ({value: _words_in(value) for value in side} for side in (values.old, values.new))

        def suits(old_value: str, new_value: str, common: int) -> bool:
            is_comparable = language_of(old_value) == language_of(new_value)
            return is_comparable and common >= ALIKE_TEXTS * len(old[old_value] | new[new_value])

        values.pair_most_alike(old, new, suits)
    return values


def _sort_of(value: str) -> str:
    return language_of(value) or kind_of(value)


def _words_in(value: str) -> set[str]:
    return set(words_of(text_of(value))) if value.startswith('"') else {local_name(text_of(value))}


class StructurePairing:
    """Pairs the structures of two versions. Growth alone never gives a pair in which the new one lacks something."""

    def __init__(self, old: Structures, new: Structures) -> None:
        self._old = old
        self._new = new
        self._is_within: dict[tuple[str, str], bool] = {}

    def unequal(self, iri: str, old: Iterable[str], new: Iterable[str]) -> tuple[list[str], list[str]]:
        """Those of a property's old and new values that have no equal on the other side."""
        old_by_form = _by_key(old, lambda value: self._old.form(iri, value))
        new_by_form = _by_key(new, lambda value: self._new.form(iri, value))
        lost = [value for form, values in old_by_form.items() for value in values[len(new_by_form.get(form, ())) :]]
        gained = [value for form, values in new_by_form.items() for value in values[len(old_by_form.get(form, ())) :]]
        return lost, gained

    def pair(self, iri: str, lost: Sequence[str], gained: Sequence[str], rarer: Counter[Pair] | None) -> Unpaired:
        """Pair unequal structures: with one that only grew, then by their keys, and last by likeness.

        A structure is paired by likeness only if one of its statements became `rarer`: by default, among these.
        """
        values = Unpaired(self._in_order(self._old, iri, lost), self._in_order(self._new, iri, gained))
        if not lost or not gained:
            return values
        old_trees = [label for label in values.old if not self._old.is_tangled(label)]
        new_trees = [label for label in values.new if not self._new.is_tangled(label)]
        old_keys = {label: _key_of(self._old, label) for label in old_trees}
        new_keys = {label: _key_of(self._new, label) for label in new_trees}
        is_sure = rarer is None and len(new_trees) == len(gained)
        keys_of_one_pair = _only_once(old_keys.values()) & _only_once(new_keys.values()) if is_sure else set()

        self._pair_grown(iri, values, [label for label in old_trees if old_keys[label]], new_trees)
        values.pair_by(
            lambda label: old_keys.get(label) if old_keys.get(label) in keys_of_one_pair else None, new_keys.get
        )
        without_key = [label for label in old_trees if not old_keys[label]]
        self._pair_grown(iri, values, without_key, [label for label in new_trees if label in values.new])

        if not (is_sure and len(lost) == len(gained) == 1):
            if rarer is None:
                rarer = statements_below(self._old, lost) - statements_below(self._new, gained)
            old_trees = [label for label in old_trees if rarer.keys() & statements_below(self._old, [label]).keys()]
        old = {label: _features(self._old, label) for label in old_trees if label in values.old}
        new = {label: _features(self._new, label) for label in new_trees if label in values.new}

        def suits(old_label: str, new_label: str, common: int) -> bool:
            if old_keys[old_label] is not None and new_keys[new_label] is not None:
                return old_keys[old_label] == new_keys[new_label]
            own = _own_features(self._old, old_label), _own_features(self._new, new_label)
            if all(own) and own[0].isdisjoint(own[1]):  # such as a structure, and one that was nested within it
                return False
            fewest = min(len(old[old_label]), len(new[new_label]))
            return common - 1 >= ALIKE_STRUCTURES * (fewest - 1)  # without the feature that says list or node

        values.pair_most_alike(old, new, suits)
        return values

    @staticmethod
    def _in_order(structures: Structures, iri: str, labels: Sequence[str]) -> Sequence[str]:
        """Ties must not be broken by labels, which mean nothing."""
        return sorted(labels, key=lambda label: spelled(structures, iri, label)) if len(labels) > 1 else labels

    def _pair_grown(self, iri: str, values: Unpaired, old: Sequence[str], new: Sequence[str]) -> None:
        """Give each old structure, the largest first, the smallest new one that says all that it says."""
        if not old:
            return
        # The unpaired ones with each statement. A plain dict grows slow to iterate as its first keys are deleted.
        holders: dict[Pair | None, dict[str, None]] = defaultdict(OrderedDict)
        new_statements = {label: [None, *statements_below(self._new, [label])] for label in new}
        for label in sorted(new, key=self._new.size):
            for statement in new_statements[label]:
                holders[statement][label] = None
        for label in sorted(old, key=self._old.size, reverse=True):
            candidates = min((holders[known] for known in (None, *statements_below(self._old, [label]))), key=len)
            tried = zip(range(_MAX_CANDIDATES), candidates, strict=False)
            grown = next((other for _, other in tried if self._within(iri, label, other)), None)
            if grown is not None:
                values.pair(label, grown)
                for statement in new_statements[grown]:
                    del holders[statement][grown]

    def _within(self, iri: str, old: str, new: str) -> bool:
        """Whether a new value says all that an old one does."""
        forms = (self._old.form(iri, old), self._new.form(iri, new))
        if forms[0] == forms[1] or not (is_blank(old) and is_blank(new)):
            return forms[0] == forms[1]
        if forms not in self._is_within:
            self._is_within[forms] = self._structure_within(iri, old, new)
        return self._is_within[forms]

    def _structure_within(self, iri: str, old: str, new: str) -> bool:
        if self._old.is_list(old) and self._new.is_list(new):
            old_items = self._old.items(old)
            new_items = self._new.items(new)
            if iri in UNORDERED:
                return self._all_within(FIRST, old_items, new_items)
            pairs = zip(old_items, new_items, strict=False)
            return len(old_items) == len(new_items) and all(self._within(FIRST, *pair) for pair in pairs)
        description = self._new.description(new)
        old_statements = self._old.description(old).items()
        return all(self._all_within(inner, values, description.get(inner, ())) for inner, values in old_statements)

    def _all_within(self, iri: str, old: Iterable[str], new: Iterable[str]) -> bool:
        lost, gained = self.unequal(iri, old, new)
        if not lost or not all(map(is_blank, lost)):
            return not lost
        gained = list(filter(is_blank, gained))
        values = Unpaired(self._in_order(self._old, iri, lost), self._in_order(self._new, iri, gained))
        self._pair_grown(iri, values, list(values.old), list(values.new))
        return not values.old


def statements_below(structures: Structures, labels: Iterable[str]) -> Counter[Pair]:
    """The properties and values of these structures, where every blank node is the same value."""
    return Counter(
        (iri, "_:" if is_blank(value) else value)
        for label in structures.reachable(labels)
        for iri, values in structures.description(label).items()
        for value in values
    )


def _features(structures: Structures, label: str) -> set[str]:
    """Local names and values, apart from each other, so that a structure stays alike if either changes."""
    if structures.is_list(label):
        return {"(list)"}
    statements = statements_below(structures, [label])
    return {"(node)", *(local_name(iri) for iri, _ in statements), *(value for _, value in statements)}


def _own_features(structures: Structures, label: str) -> set[str]:
    """The local names and the values of a node's own statements, but for the name rdf:type, which most have."""
    description = structures.description(label)
    names = {local_name(iri) for iri in description.keys() - {RDF_TYPE}}
    return names.union(*description.values()) - set(structures.children.get(label, ()))


def key_values(structures: Structures, label: str) -> list[str]:
    """The values of a structure's owl:onProperty or sh:path."""
    description = structures.description(label)
    return [value for iri in STRUCTURE_KEYS for value in description.get(iri, ())]


def _key_of(structures: Structures, label: str) -> tuple[str, ...] | None:
    return tuple(sorted(structures.form("", value) for value in key_values(structures, label))) or None


def _only_once(keys: Iterable[Hashable]) -> set[Hashable]:
    return {key for key, count in Counter(keys).items() if count == 1}
