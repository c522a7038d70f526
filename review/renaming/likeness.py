"""Measures how alike a deleted subject and a created one are."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from difflib import SequenceMatcher
from typing import NamedTuple

from ...base.wording.short_names import is_opaque, local_name
from ...loader.rdf.terms import iri_term
from ...loader.statements import is_blank
from ..evidence.revisions import own_statements
from ..statements.pairing import statements_below
from ..statements.structures import Structures, blank_values
from ..thresholds import MIN_DEFINITION_WORDS
from ..vocabulary.labels import label_of
from ..vocabulary.roles import Role, role_of
from ..vocabulary.values import is_text, meaning_of, text_of, words_of

_COMMON = 20  # a feature that more created subjects have suggests no candidate
_MAX_CANDIDATES = 10
_NAME_CHARACTERS = 100
_ANY_UNMATCHED = "?"  # stands for a link to a subject that only one version has

Link = tuple[str, str]  # a subject of both versions, and the local name of the property by which it links


class Portrait(NamedTuple):
    """What a subject can be recognised by. Properties go by their local names, since those may have moved too."""

    statements: frozenset[tuple[str, str]]  # with those of its structures
    words: frozenset[str]  # of its texts
    links: frozenset[Link]  # that lead to it
    figures: Mapping[str, frozenset[object]]  # the numbers and dates of each property
    name: str  # the words of its IRI's last part, unless that is a code
    label: str
    definitions: frozenset[str]

    def features(self) -> Iterator[Hashable]:
        """All that it may share with another."""
        yield from (*self.statements, *self.words, *self.links, *self.name.split())


def portraits(side: Structures, subjects: Collection[str], survivors: Collection[str]) -> dict[str, Portrait]:
    """Describe the subjects that only this version has. `survivors` are the changed subjects of both."""
    subject_of_term = {iri_term(subject): subject for subject in subjects}
    links: dict[str, set[Link]] = defaultdict(set)
    for survivor in survivors:
        for iri, value in _all_statements(side, survivor):
            if value in subject_of_term:
                links[subject_of_term[value]].add((survivor, local_name(iri)))
    return {subject: _portrait(side, subject, subject_of_term, frozenset(links[subject])) for subject in subjects}


def _all_statements(side: Structures, subject: str) -> list[tuple[str, str]]:
    description = own_statements(side.graph[subject])
    own = [(iri, value) for iri, values in description.items() for value in values if not is_blank(value)]
    return own + list(statements_below(side, blank_values(description)))


def _portrait(side: Structures, subject: str, unmatched: Collection[str], links: frozenset[Link]) -> Portrait:
    statements = _all_statements(side, subject)
    description = side.graph[subject]
    texts = [(iri, words_of(text_of(value))) for iri, value in statements if is_text(value)]
    definitions = (words for iri, words in texts if role_of(iri) is Role.DEFINITION)
    figures = {
        local_name(iri): frozenset(meaning_of(value) for value in values if value[0] == '"' and not is_text(value))
        for iri, values in description.items()
        if role_of(iri) is None
    }
    return Portrait(
        statements=frozenset(
            (local_name(iri), _ANY_UNMATCHED if value in unmatched else value) for iri, value in statements
        ),
        words=frozenset(word for _, words in texts for word in words),
        links=links,
        figures={name: meanings for name, meanings in figures.items() if meanings},
        name="" if is_opaque(subject) else " ".join(words_of(local_name(subject)))[:_NAME_CHARACTERS],
        label=" ".join(words_of(label_of(description) or "")),
        definitions=frozenset(" ".join(words) for words in definitions if len(words) >= MIN_DEFINITION_WORDS),
    )


class Likeness(NamedTuple):
    """How alike two subjects are. Each share is that of their features which both have."""

    old: str
    new: str
    statements: float
    words: float
    names: float
    links: float
    common_links: int
    has_same_label: bool
    has_same_definition: bool
    has_other_figures: bool  # most of the properties for which both have numbers or dates differ

    @property
    def score(self) -> float:
        """The mean of the shares, by which candidates are ranked."""
        return (self.statements + self.words + self.names + self.links) / 4


def likenesses(deleted: Mapping[str, Portrait], created: Mapping[str, Portrait]) -> Iterator[Likeness]:
    """For each deleted subject, its likeness to the few created ones with which it shares the most rare features."""
    holders = defaultdict(list)
    for subject, portrait in created.items():
        for feature in set(portrait.features()):
            holders[feature].append(subject)
    for old, portrait in deleted.items():
        shared: Counter[str] = Counter()
        for feature in set(portrait.features()):
            if len(holders.get(feature, ())) <= _COMMON:
                shared.update(holders.get(feature, ()))
        for new in sorted(shared, key=lambda subject: (-shared[subject], subject))[:_MAX_CANDIDATES]:
            yield _likeness(old, new, portrait, created[new])


def _likeness(old_iri: str, new_iri: str, old: Portrait, new: Portrait) -> Likeness:
    names = (old.name, new.name) if old.name and new.name else (old.label, new.label)
    compared = [name[:_NAME_CHARACTERS] for name in names]
    figures_differ = [old.figures[name].isdisjoint(new.figures[name]) for name in old.figures.keys() & new.figures]
    return Likeness(
        old=old_iri,
        new=new_iri,
        statements=_share(old.statements, new.statements),
        words=_share(old.words, new.words),
        names=SequenceMatcher(None, compared[0], compared[1]).ratio() if all(names) else 0,
        links=_share(old.links, new.links),
        common_links=len(old.links & new.links),
        has_same_label=bool(old.label) and old.label == new.label,
        has_same_definition=not old.definitions.isdisjoint(new.definitions),
        has_other_figures=sum(figures_differ) > len(figures_differ) / 2,
    )


def _share(old: frozenset[Hashable], new: Iterable[Hashable]) -> float:
    return len(old.intersection(new)) / max(len(old.union(new)), 1)
