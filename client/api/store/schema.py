"""The methods of `Store` that give a version's map, merge its sets, and estimate a query."""

from typing import TYPE_CHECKING

from ....base.arguments.checks import checked_as
from ....base.results.rows import Rows
from ...results.versions import QuerySize, SetGroup
from .shared import StoreSection, consistent

if TYPE_CHECKING:
    from ...mapping.document import SchemaMap


@checked_as("Store")
class Schema(StoreSection):
    """A section of `Store`."""

    @consistent
    def schema(
        self, version: str | None = None, *, of_class: str | None = None, limit: int | None = None
    ) -> "SchemaMap":
        """Map which classes link to which. Untyped subjects take part as groups of similar sets.

        Args:
            version: The version. It defaults to the latest.
            of_class: Give only the neighbourhood of this class, or of the "untyped".
            limit: The most classes and groups to give. By default they fit a page, and 0 leaves nothing out.

        Returns:
            The `nodes` and `links`. Its methods `save`, `text` and `to_networkx` give them in other forms.

        >>> [(node.name, node.subjects) for node in kg.schema().nodes]
        [('schema:Movie', 106), ('schema:Organization', 8)]
        """
        from ...mapping.reading import map_of_version

        return map_of_version(self._catalog, self._catalog.find(version)).part(of_class, limit)

    @consistent
    def groups(self, number: int, version: str | None = None, *, of_class: str | None = None) -> Rows[SetGroup]:
        """Merge a version's similar sets into groups, largest first, each with its `core` and `optional` properties.

        Args:
            number: How many groups to make, if there are so many sets.
            version: The version. It defaults to the latest.
            of_class: Group only the members of this class.

        >>> [(group.subjects, len(group.sets), len(group.core)) for group in kg.groups(2)]
        [(97, 6, 3), (17, 5, 2)]
        """
        from ...mapping.groups import groups_of

        return Rows(groups_of(self._catalog, self._catalog.find(version), number, of_class))

    @consistent
    def estimate(self, query: str, *, version: str | None = None, forecast: bool = False) -> QuerySize:
        """Estimate the rows of a SPARQL query from the stored counts, without running it.

        Args:
            query: A SELECT whose triple patterns form stars and chains. The graph's prefixes need no declaration.
            version: The version. It defaults to the latest.
            forecast: Whether to estimate for the next version instead.

        >>> kg.estimate("SELECT * { ?film a schema:Movie ; schema:director ?director }")
        QuerySize(rows=67, exact=True)
        """
        from ...mapping.estimates import estimate  # rdflib is slow to import

        return estimate(self._catalog, query, version, forecast=forecast)
