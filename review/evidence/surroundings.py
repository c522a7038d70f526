"""What the rules may ask about the subjects that did not change. Each answer is fetched when it is first wanted."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, Protocol

from ...loader.rdf.terms import iri_term
from ...loader.statements import Description, Graph
from ..thresholds import MIN_NEWCOMERS, MIN_PATTERN, MIN_PEERS, is_outbreak
from .groups import Groups
from .revisions import Revision

_MOST_CLASSES = 200  # those with the most changed members
_PEERS_IN_ALL = 10_000
_PEERS_OF_A_CLASS = (100, 500)  # at least, and at most
_TELLING = 0.9  # variety
_NEWCOMERS_TRIED = 500  # of a class; the others are looked at only if these show something


class NamedGraphs(NamedTuple):
    """The number of statements in each graph of both versions. The default graph, and any blank one, is ""."""

    old: Counter[str]
    new: Counter[str]


class Lookups(Protocol):
    """Searches two whole versions. A subject is one with an IRI, and comes without its structures."""

    @property
    def was_cut_short(self) -> bool:
        """Whether `having` has found more statements than the memory holds, and so left some out."""

    def members(self, classes: Collection[str], most: int) -> dict[str, Graph]:
        """Of the old version, up to so many members of each class: those whose IRIs have the least MD5."""

    def having(self, values: Collection[str]) -> Graph:
        """The statements of the new version that have one of these values."""

    def described(self, subjects: Collection[str]) -> Graph:
        """These subjects' statements in the new version."""

    def absent(self, iris: Collection[str]) -> set[str]:
        """Those of these IRIs that are no subject of the new version."""

    def named_graphs(self) -> NamedGraphs:
        """The sizes of the graphs."""


class Peers:
    """Some members of one class in the old version, which show what is normal for it."""

    def __init__(self, descriptions: Collection[Description]) -> None:
        self.members = len(descriptions)
        self._values: dict[str, list[set[str]]] = defaultdict(list)
        for description in descriptions:
            for iri, values in description.items():
                self._values[iri].append(values)

    def properties(self, least: int = MIN_PEERS) -> list[str]:
        """Those that at least so many of them have."""
        return sorted(iri for iri, holders in self._values.items() if len(holders) >= least)

    def values(self, iri: str) -> list[set[str]]:
        """The values of each that has a property."""
        return self._values.get(iri, [])

    def variety(self, iri: str) -> float:
        """A property's distinct values as a share of all, which is 1 if none recurs. It is 0 if too few have any."""
        holders = self.values(iri)
        return len(set().union(*holders)) / sum(map(len, holders)) if len(holders) >= MIN_PEERS else 0


class Intake:
    """The new members of one class, by their groups, beside their peers."""

    def __init__(self, of_class: str, newcomers: Mapping[int, Description], peers: Peers) -> None:
        self.of_class = of_class
        self.newcomers = newcomers
        self.peers = peers
        every = math.ceil(len(newcomers) / _NEWCOMERS_TRIED)
        self.tried = Peers(list(newcomers.values())[::every])

    @cached_property
    def telling_properties(self) -> set[str]:
        """The newcomers' properties whose values seldom recur, and so lead to only a few subjects."""
        return {iri for iri in self.tried.properties(least=MIN_PATTERN) if self.peers.variety(iri) >= _TELLING}

    def outbreak(self, iri: str, is_faulty: Callable[[str], bool], least_share: float = 0) -> set[int]:
        """The newcomers that have a faulty value for a property, if far more of them do than of their peers."""

        def test(values: set[str]) -> bool:
            return any(map(is_faulty, values))

        tried = self.tried.values(iri)
        peers = self.peers.values(iri)
        if len(tried) < MIN_NEWCOMERS or len(peers) < MIN_PEERS:
            return set()
        cases = sum(map(test, tried))
        if cases < max(MIN_NEWCOMERS, least_share * len(tried)):
            return set()
        if not is_outbreak(cases, len(tried), sum(map(test, peers)), len(peers)):
            return set()
        return {group for group, each in self.newcomers.items() if iri in each and test(each[iri])}


class Surroundings:
    """Answers for the classes that have new or changed members. `heeded` drops what the settings ignore."""

    def __init__(
        self, lookups: Lookups, heeded: Callable[[Graph], Graph], revisions: Sequence[Revision], groups: Groups
    ) -> None:
        self._lookups = lookups
        self._heeded = heeded
        self._revisions = revisions
        self._groups = groups
        self._sought: set[str] = set()
        self._holders: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))

    def peers(self, class_name: str) -> Peers:
        """Those of a class, or of the untyped. There are none for a class that too few changes concern."""
        return self._peers.get(class_name) or Peers([])

    @cached_property
    def _peers(self) -> dict[str, Peers]:
        old = self._groups.old
        named = set(range(len(self._revisions))) - self._groups.blank - self._groups.deleted
        changed = Counter(name for group in named for name in self._groups.new.classes_of_group[group])
        classes = sorted(
            (name for name in changed if old.class_sizes.get(name)), key=lambda name: (-changed[name], name)
        )[:_MOST_CLASSES]
        if not classes:
            return {}
        fewest, most = _PEERS_OF_A_CLASS
        members = self._lookups.members(classes, min(max(_PEERS_IN_ALL // len(classes), fewest), most))
        return {name: Peers(self._heeded(graph).values()) for name, graph in members.items()}

    @cached_property
    def intakes(self) -> list[Intake]:
        """One for each class that has a few new members."""
        newcomers: dict[str, dict[int, Description]] = defaultdict(dict)
        for group in sorted(self._groups.created - self._groups.blank):
            for name in self._groups.new.classes_of_group[group]:
                newcomers[name][group] = self._revisions[group].new
        enough = sorted(name for name in newcomers if len(newcomers[name]) >= MIN_NEWCOMERS)
        return [Intake(name, newcomers[name], self.peers(name)) for name in enough]

    def seek(self, values: Iterable[str]) -> None:
        """Look up who has these values in the new version, so that `holders` can say."""
        wanted = set(values) - self._sought
        if wanted and not self._sought:
            wanted.update(self._likely_sought())
        self._sought |= wanted
        for subject, description in self._heeded(self._lookups.having(wanted) if wanted else {}).items():
            for iri, its_values in description.items():
                for value in its_values:
                    self._holders[value][iri].append(subject)

    def _likely_sought(self) -> Iterator[str]:
        """Each search goes through a whole version, so the first also takes what later ones are likely to want."""
        yield from (iri_term(self._revisions[group].owner) for group in self._groups.deleted - self._groups.blank)
        for intake in self.intakes:
            telling = intake.telling_properties
            for description in intake.newcomers.values():
                yield from (value for iri in telling & description.keys() for value in description[iri])

    def holders(self, value: str) -> Mapping[str, Sequence[str]]:
        """By property, the subjects of the new version that have a value which was sought."""
        return self._holders.get(value, {})

    def described(self, subjects: Collection[str]) -> Graph:
        """These subjects' statements in the new version."""
        return self._heeded(self._lookups.described(subjects)) if subjects else {}

    def absent(self, iris: Collection[str]) -> set[str]:
        """Those of these IRIs that are no subject of the new version."""
        return self._lookups.absent(iris) if iris else set()

    def named_graphs(self) -> NamedGraphs:
        """The sizes of the graphs."""
        return self._lookups.named_graphs()
