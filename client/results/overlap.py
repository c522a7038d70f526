"""What the questions on an overlap return. An entity is named by the first of its IRIs in sorted order."""

from typing import NamedTuple

from ...base.display.shown import shown


@shown
class OverlapSummary(NamedTuple):
    """An overlap's totals, and the rules that it was loaded with.

    Attributes:
        datasets: The number of datasets.
        iris: The number of distinct IRIs that they mention.
        entities: The number of entities that those IRIs stand for, once links are followed.
        shared: The number of entities that are in two or more datasets.
        sets: The number of distinct sets of datasets that the shared entities are in.
        link_predicates: The predicates that are followed as links.
        link_files: The names of the files that only add links.
        subjects_only: Whether a dataset mentions only its subjects, and not its objects.
    """

    datasets: int
    iris: int
    entities: int
    shared: int
    sets: int
    link_predicates: tuple[str, ...]
    link_files: tuple[str, ...]
    subjects_only: bool


@shown
class Subset(NamedTuple):
    """Some datasets, with a count of entities.

    Attributes:
        datasets: Their names.
        entities: From `Overlap.sets`, the entities in exactly these datasets; from `Overlap.subsets`, in at least them.
    """

    datasets: tuple[str, ...]
    entities: int


@shown
class Connection(NamedTuple):
    """A dataset that shares entities with the one that was asked about.

    Attributes:
        dataset: Its name.
        domain: Its domain, if it has one.
        entities: The number of entities that the two share.
        pluralism: The mean number of datasets that mention an entity of the dataset asked about, counting that
            dataset, this one and those listed before it.
        with_domain: The number of entities that it shares with any other dataset of the domain asked for, if any was.
    """

    dataset: str
    domain: str | None
    entities: int
    pluralism: float
    with_domain: int | None


@shown
class Pair(NamedTuple):
    """Two datasets that share entities.

    Attributes:
        datasets: Their names.
        entities: The number of entities that they share.
        same_iri: For how many of those both datasets use a same IRI.
        gain: The rest, which only the links reveal.
    """

    datasets: tuple[str, ...]
    entities: int
    same_iri: int
    gain: int


@shown
class Mention(NamedTuple):
    """One IRI of an entity.

    Attributes:
        iri: The IRI.
        datasets: The datasets that use it. There are none if only a link has it.
    """

    iri: str
    datasets: tuple[str, ...]


@shown
class Entity(NamedTuple):
    """The IRIs that chains of links tie together.

    Attributes:
        entity: The first of its IRIs.
        datasets: The datasets that mention any of its IRIs.
        iris: Each of its IRIs, with the datasets that use that one.
    """

    entity: str
    datasets: tuple[str, ...]
    iris: tuple[Mention, ...]


@shown
class Common(NamedTuple):
    """An entity that all the datasets asked about mention.

    Attributes:
        entity: The first of its IRIs.
        iris: All its IRIs.
    """

    entity: str
    iris: tuple[str, ...]


@shown
class Equivalent(NamedTuple):
    """Two IRIs of one entity.

    Attributes:
        iri: An IRI of the dataset that was asked about.
        equivalent: Another IRI of the same entity.
        datasets: The datasets that mention `equivalent`.
    """

    iri: str
    equivalent: str
    datasets: tuple[str, ...]


@shown
class LinkedClass(NamedTuple):
    """An entity with the size of its class of equivalent IRIs.

    Attributes:
        entity: The first of its IRIs.
        iris: The number of its IRIs.
        datasets: The datasets that mention it.
    """

    entity: str
    iris: int
    datasets: tuple[str, ...]


@shown
class Prefix(NamedTuple):
    """An entry of the prefix index.

    Attributes:
        prefix: The start that some IRIs share.
        datasets: The datasets that have such IRIs, starting with the one that has fewest.
        iris: How many each of those datasets has.
    """

    prefix: str
    datasets: tuple[str, ...]
    iris: tuple[int, ...]


@shown
class ClosureGains(NamedTuple):
    """What following the links adds to an overlap.

    Attributes:
        links: The pairs of IRIs that are stated to be the same. A link, its repeats and its reverse count once.
        inferred_links: The further pairs that are the same only through a chain of links.
        linked_iris: The IRIs that have a link.
        linked_entities: The entities that those stand for.
        pairs: The pairs of datasets that share an entity.
        new_pairs: Those of them that share no IRI, so that only the closure connects them.
        triads: The groups of three datasets that all share an entity.
        new_triads: Those of them that do not all share an IRI.
    """

    links: int
    inferred_links: int
    linked_iris: int
    linked_entities: int
    pairs: int
    new_pairs: int
    triads: int
    new_triads: int


@shown
class DomainTotals(NamedTuple):
    """The datasets of one domain, taken together.

    Attributes:
        domain: Its name, or None for the datasets that have none.
        datasets: Their number.
        triples: The sum of their triples. None if one was probed, or loaded before triples were counted.
        iris: The sum of their IRIs, so that one which two of them mention counts twice.
        entities: The entities that any of them mentions.
        shared: Those of the entities that are in two or more datasets, of any domain.
        with_other_domains: Those that a dataset outside the domain mentions too.
    """

    domain: str | None
    datasets: int
    triples: int | None
    iris: int
    entities: int
    shared: int
    with_other_domains: int
