"""The methods of `Store` that describe a version: its sets, counts, classes, concepts and subjects."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

from ....algebra import CharSet, Lattice, Profile
from ....algebra.forecasting.models import PAPER_WINDOW
from ....algebra.order.concepts import ConceptLattice, Neighbourhood
from ....algebra.profile.values import ValueProfile
from ....base.arguments.checks import checked_as
from ....base.display.naming import named
from ....base.display.shown import Keyed
from ....base.results.rows import Rows
from ....base.versions import Version
from ....base.wording.short_names import UNTYPED
from ...results.stats import Stats
from ...results.versions import Count, Subject
from ...versions import advice, questions
from ...versions.subjects import Subjects, subjects_of_sets
from .shared import StoreSection, consistent, size_of


@checked_as("Store")
class Questions(StoreSection):
    """A section of `Store`."""

    def versions(self) -> Rows[Version]:
        """List the versions, oldest first.

        >>> kg.versions()[0]
        Version(name='2024-01-01', subjects=62, properties=7, sets=7, skipped=0, date='2024-01-01')
        """
        return Rows(self._catalog.versions())

    @consistent
    def stats(self) -> Stats:
        """Describe the lattice of each version, and of all together, with the figures that papers give.

        Returns:
            The figures of the `versions` and of `all_versions`. Its `table()` has them as flat rows.

        >>> latest = kg.stats().versions[-1]
        >>> latest.triples, latest.sets, latest.edges, latest.height, latest.set_length.median
        (486, 11, 11, 4, 5.0)
        """
        from ...versions.stats import stats

        return stats(self._catalog)

    @consistent
    def sets(
        self, version: str | None = None, *, limit: int | None = None, of_class: str | None = None
    ) -> Rows[CharSet]:
        """List a version's characteristic sets, largest first, each with its `id`, `properties` and `subjects`.

        Args:
            version: The version. It defaults to the latest.
            limit: The most sets to return. None or 0 returns all.
            of_class: Count only the members of this class.

        >>> [(charset.id[:8], len(charset.properties), charset.subjects) for charset in kg.sets(limit=2)]
        [('c998c27f', 3, 33), ('492b6231', 6, 20)]
        >>> [charset.subjects for charset in kg.sets(of_class="schema:Organization")]
        [8]
        """
        chosen = self._catalog.find(version)
        if of_class is not None:
            class_iri = self._catalog.resolve_class(of_class, [chosen])
            return Rows(self._catalog.class_lattice(chosen, class_iri).sets(limit))
        rows = self._graph.reader.run("sets", version=chosen.name, limit=limit or 0)
        return Rows(CharSet(row["id"], tuple(sorted(row["properties"])), row["subjects"]) for row in rows)

    @consistent
    def lattice(self, version: str | None = None) -> Lattice:
        """Read a version's sets and counts into memory. Subtracting one such lattice from another gives their diff.

        Args:
            version: The version. It defaults to the latest.

        >>> kg.lattice().subjects
        114
        >>> (kg.lattice("2024-05-01") - kg.lattice("2024-04-01")).created
        9
        """
        return self._catalog.lattice(self._catalog.find(version))

    @consistent
    def profile(self, version: str | None = None) -> Profile:
        """Read a version's profile: its classes, and the properties, values and languages that their members have.

        Args:
            version: The version. It defaults to the latest.

        >>> films = kg.profile()["schema:Movie"]
        >>> films.subjects, [used.subjects for used in films.properties]
        (106, [106, 106, 97, 67, 39, 38, 9])
        """
        return self._catalog.profile(self._catalog.find(version))

    @consistent
    def value_profile(self, version: str | None = None, *, of_class: str | None = None) -> Rows[ValueProfile]:
        """Say what the values of each class and property look like, from the statements that a version keeps.

        Args:
            version: The version. It defaults to the latest.
            of_class: Only this class, or the "untyped".

        Returns:
            A row for each class and property, most statements first. `to_pandas()` gives them as a flat table.

        >>> values = kg.value_profile("2024-04-01", of_class="schema:Movie")
        >>> [(each.distinct, each.lengths.greatest) for each in values if each.property == "https://schema.org/name"]
        [(77, 6)]
        """
        from ...versions.kept.value_profiles import values_of

        chosen = self._catalog.find(version)
        classes = (
            self._catalog.classes(chosen) if of_class is None else [self._catalog.resolve_class(of_class, [chosen])]
        )
        return Rows(values_of(self._graph, chosen, classes))

    @consistent
    def class_history(self, name: str | None) -> dict[str, int | None]:
        """Count a class's members in each version, oldest first. A version without a profile has None.

        Args:
            name: The class. None stands for the untyped, as it does in a profile.

        >>> kg.class_history("schema:Movie")
        {'2024-01-01': 54, ..., '2024-08-01': 106}
        """
        profiled = self._catalog.profiled()
        class_iri = self._catalog.resolve_class(UNTYPED if name is None else name, profiled)
        if len({version.class_property for version in profiled}) > 1:
            self._graph.progress.warn("The versions have different class properties, so their classes may not compare.")
        sizes = {version.name: self._catalog.class_size(version, class_iri) for version in profiled}
        history = {version.name: sizes.get(version.name) for version in self._catalog.versions()}
        return Keyed(history, ("version", "members"))

    def count(
        self, *properties: str, version: str | None = None, forecast: str | None = None, of_class: str | None = None
    ) -> Count:
        """Count the subjects that have exactly these properties, and those that have at least them.

        Args:
            properties: The properties. A name that is no property of the graph, but a class, stands for `of_class`.
            version: The version to count in. It defaults to the latest.
            forecast: The name of a saved forecast to count in, instead of a version.
            of_class: Count only the members of this class. With no properties, `at_least` is their number. `exact`
                still goes by a member's whole set, which has the class property too.

        >>> kg.count("rdf:type", "schema:name", "schema:director", "schema:datePublished")
        Count(exact=20, at_least=59)
        >>> kg.count("schema:Movie").at_least, kg.count("schema:Movie", "schema:director").at_least
        (106, 67)
        """
        return questions.count(self._catalog, properties, version, forecast, of_class).counts

    @consistent
    def subject(self, iri: str, *, window: int | None = PAPER_WINDOW) -> Subject:
        """Describe one subject: its set and its values in each version, its likely next sets, and what it may lack.

        Args:
            iri: The subject's IRI or prefixed name. A blank node cannot be followed across versions.
            window: How many of the latest versions the outlook goes by. None goes by all.

        >>> film = kg.subject("ex:film90")
        >>> film.sets["2024-01-01"], len(film.sets["2024-08-01"])
        ((), 3)
        >>> film.lacking[0].property
        'https://schema.org/director'
        """
        from ...versions.changes.values import with_values  # imports the comparison of values

        subject = with_values(self._catalog, advice.subject(self._catalog, iri, size_of(window)))
        return dataclasses.replace(subject, sets=Keyed(subject.sets, ("version", "properties")))

    @consistent
    def subjects(
        self,
        *properties: str,
        at_least: bool = False,
        set_id: str | None = None,
        version: str | None = None,
        of_class: str | None = None,
        without: Sequence[str] = (),
    ) -> Subjects:
        """List the subjects of a set. With neither properties nor an id, list all the version's subjects.

        Args:
            properties: The set's properties. A name that is no property but a class stands for `of_class`.
            at_least: Whether to include the subjects that have further properties.
            set_id: Instead of the properties, the set's id, or enough of its start to tell it from the others.
            version: The version. It defaults to the latest.
            of_class: List only the members of this class, or for "untyped" the subjects that have none.
            without: List only the subjects that have none of these properties.

        Returns:
            An iterable of sorted IRIs, with the methods `page` and `save`.

        >>> kg.subjects("schema:url", at_least=True).page(2)
        ['http://example.org/studio0', 'http://example.org/studio1']
        """
        return subjects_of_sets(self._catalog, properties, at_least, set_id, version, of_class, without)

    def concept(self, *properties: str, version: str | None = None) -> Neighbourhood:
        """Find the formal concept of these properties: all the properties that their subjects have in common.

        Args:
            properties: The properties to take the closure of.
            version: The version. It defaults to the latest.

        Returns:
            The `concept`, and the concepts directly `broader` and `narrower` than it.

        >>> concept = kg.concept("schema:genre").concept
        >>> concept.subjects, "https://schema.org/director" in concept.intent
        (39, True)
        """
        return self.lattice(version).concept(*self._catalog.resolve(properties))

    def concepts(
        self, version: str | None = None, *, min_support: int = 1, max_concepts: int = 10_000
    ) -> ConceptLattice:
        """List a version's formal concepts, largest first, with the edges between them.

        Args:
            version: The version. It defaults to the latest.
            min_support: The fewest subjects that a concept may have.
            max_concepts: Give up with an error beyond this many, since there can be exponentially many.

        >>> [concept.subjects for concept in kg.concepts(min_support=50).concepts]
        [114, 97, 67, 59]
        """
        return self.lattice(version).concepts(min_support=min_support, max_concepts=max_concepts)

    def query(self, cypher: str, parameters: Mapping[str, Any] | None = None) -> Rows[dict[str, Any]]:
        """Run a read-only Cypher query, and return its rows as dicts.

        Args:
            cypher: The query's text, or the name of a query of the library, which docs/cypher.md lists.
            parameters: The values of its parameters. $graph defaults to this graph's name. A library query has
                defaults for the others too, and takes short names in $properties, $property and $class.

        >>> kg.query("MATCH (version:Version {graph: $graph}) RETURN count(version) AS versions")
        [{'versions': 8}]
        >>> kg.query("count", {"properties": ["schema:director"]})
        [{'exact': 0, 'at_least': 67}]
        """
        rows = questions.query(self._catalog, cypher, parameters or {})
        # Only text can have an IRI, so an answer of numbers is spared the look-up of the versions.
        if any(not isinstance(value, int | float) for row in rows[:1] for value in row.values()):
            named(rows, self._graph.namer(self._catalog.versions()))
        return rows
