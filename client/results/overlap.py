"""What the questions on an overlap return."""

from typing import NamedTuple


class OverlapSummary(NamedTuple):
    """`shared` counts the entities that are in two or more datasets, and `sets` the distinct sets of those."""

    datasets: int
    iris: int
    entities: int
    shared: int
    sets: int
    link_predicates: tuple[str, ...]
    link_files: tuple[str, ...]
    subjects_only: bool


class Subset(NamedTuple):
    datasets: tuple[str, ...]
    entities: int


class Connection(NamedTuple):
    """`pluralism` is the mean number of datasets that tell of one of my entities: mine, and those listed so far."""

    dataset: str
    domain: str | None
    entities: int
    pluralism: float
    with_domain: int | None


class Pair(NamedTuple):
    """For `same_iri` of their common entities, both use one same IRI. The links reveal the rest: their `gain`."""

    datasets: tuple[str, ...]
    entities: int
    same_iri: int
    gain: int


class Mention(NamedTuple):
    """One IRI of an entity, and the datasets that use it. There are none if only a link has it."""

    iri: str
    datasets: tuple[str, ...]


class Entity(NamedTuple):
    """It goes by the first of its IRIs."""

    entity: str
    datasets: tuple[str, ...]
    iris: tuple[Mention, ...]


class Common(NamedTuple):
    entity: str
    iris: tuple[str, ...]


class Equivalent(NamedTuple):
    """`datasets` are those that mention the `equivalent`."""

    iri: str
    equivalent: str
    datasets: tuple[str, ...]


class LinkedClass(NamedTuple):
    entity: str
    iris: int
    datasets: tuple[str, ...]


class Prefix(NamedTuple):
    """The datasets with such IRIs, and how many each has, from the fewest."""

    prefix: str
    datasets: tuple[str, ...]
    iris: tuple[int, ...]
