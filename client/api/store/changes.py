"""The methods of `Store` that say what changed between versions."""

from ....algebra import Diff
from ....base.arguments.checks import checked_as
from ....base.results.rows import Rows
from ....review.changes import Changes, Release
from ....review.gate.settings_file import settings_for
from ...inputs.options import PathLike
from ...versions.changes import changelog, step
from ...versions.subjects import Subjects, subjects_of_move
from .shared import StoreSection, consistent


@checked_as("Store")
class Comparisons(StoreSection):
    """A section of `Store`."""

    @consistent
    def diff(self, old: str | None = None, new: str | None = None, *, of_class: str | None = None) -> Diff:
        """Read the whole diff `new - old` into memory, to compute with. The versions need not be consecutive.

        Args:
            old: The version to compare from. It defaults to the one before `new`.
            new: The version to compare to. It defaults to the latest.
            of_class: Take each version to hold only the members of this class. A subject that joins the class then
                counts as created, and one that leaves it as deleted.

        >>> diff = kg.diff("2024-04-01", "2024-05-01")
        >>> diff.stayed, diff.moved, diff.created, diff.deleted
        (16, 68, 9, 1)
        """
        return self._catalog.diff(old, new, of_class)

    @consistent
    def changes(
        self,
        old: str | None = None,
        new: str | None = None,
        *,
        limit: int | None = None,
        every_property: bool = False,
        of_class: str | None = None,
        settings: PathLike | None = None,
        records: bool = False,
    ) -> Changes:
        """Summarise a diff: its verdict and findings, its totals, its largest moves, and the properties that changed.

        With a limit, consecutive versions are answered from Neo4j, which is quick on a graph of any size. There are
        then no `statements`, and a finding has at most 1,000 rows. Without one, the statements are compared.

        Args:
            old: The version to compare from. It defaults to the one before `new`.
            new: The version to compare to. It defaults to the latest.
            limit: The most moves, and the most properties, to list. None or 0 lists all.
            every_property: Whether to list every property that changed, whatever the limit.
            of_class: Take each version to hold only the members of this class, as `diff` does. The findings are those
                on the whole versions that touch it.
            settings: A kglattice.toml or a pyproject.toml to judge by.
            records: Whether the subjects are records, of which a few may be deleted.

        >>> changes = kg.changes("2024-04-01", "2024-05-01", limit=1)
        >>> changes.verdict, changes.findings[0].kind
        ('breaking', 'property_renamed')
        >>> [(move.subjects, move.adds, move.drops) for move in changes.moves]
        [(23, ('https://schema.org/datePublished',), ('http://example.org/year',))]
        >>> changes.properties
        [PropertyChange(property='https://schema.org/datePublished', before=0, after=76, gained=67, lost=0)]
        """
        detail = step.Detail.STORED if limit else step.Detail.STATEMENTS
        wanted = step.Wanted(limit, every_property, of_class, settings_for(settings, records=records), detail)
        return step.changes(self._catalog, old, new, wanted)

    @consistent
    def changelog(
        self,
        *,
        of_class: str | None = None,
        property: str | None = None,
        last: int | None = None,
        settings: PathLike | None = None,
        records: bool = False,
    ) -> Rows[Release]:
        """List what each version changed in the one before it, newest first, and whether that was unusual.

        A finding has the rows that Neo4j holds, or in a whole changelog 50 unless it is breaking.

        Args:
            of_class: Keep only the findings that touch this class or its members.
            property: Keep only the findings on this property.
            last: List only so many of the latest steps. It defaults to all.
            settings: A kglattice.toml or a pyproject.toml to judge by.
            records: Whether the subjects are records, of which a few may be deleted.

        >>> [release.new for release in kg.changelog(property="ex:year") if release.verdict == "breaking"]
        ['2024-05-01']
        """
        topic = changelog.topic_of(self._catalog, of_class, property)
        return changelog.changelog(self._catalog, topic, last, settings_for(settings, records=records))

    @consistent
    def moved_subjects(
        self,
        from_id: str | None,
        to_id: str | None,
        *,
        old: str | None = None,
        new: str | None = None,
        of_class: str | None = None,
    ) -> Subjects:
        """List the subjects that moved from one set to another. Blank nodes are left out.

        Args:
            from_id: The id of their set in `old`, or its start. None gives the subjects that were created.
            to_id: The id of their set in `new`, or its start. None gives the subjects that were deleted.
            old: The version to compare from. It defaults to the one before `new`.
            new: The version to compare to. It defaults to the latest.
            of_class: Take each version to hold only the members of this class, as `diff` does.

        Returns:
            An iterable of sorted IRIs, with the methods `page` and `save`.

        >>> len(list(kg.moved_subjects("866df390", "c998c27f", new="2024-05-01")))
        23
        """
        return subjects_of_move(self._catalog, from_id, to_id, old, new, of_class)
