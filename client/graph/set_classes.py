"""Finds the commonest classes of the sets in a picture, from the profiles in the home."""

from collections.abc import Sequence
from functools import partial

from ...algebra.arrays.ragged import Array
from ...algebra.layout import SetClasses
from ...algebra.profile.classes import leading_memberships
from ...base.drawing.picture import SetClass
from ...base.versions import Version
from ...base.wording.short_names import Names
from ...loader.extents.files import ExtentsDamaged
from .stored_graph import StoredGraph


class ClassFinder:
    """Finds the classes of sets in these versions, and names them with the prefixes and labels of all of those.

    Once made, it reads only the home, and so needs no connection.
    """

    def __init__(self, graph: StoredGraph, versions: Sequence[Version]) -> None:
        self._graph = graph
        self._extents = {version.key: graph.extents(version) for version in versions}
        self._names = Names([])
        self._has_warned = False

    def in_version(self, version: Version) -> SetClasses:
        """`find`, for one of the versions."""
        return partial(self.find, version)

    def find(self, version: Version, ids: Array) -> dict[str, SetClass]:
        """The commonest classes of the sets with these ids, by id. There are none if the profile is absent or lost."""
        from ...loader.extents.memberships import members_of_sets  # imports Arrow's kernels, which few commands need

        if version.profile is None:
            return {}
        try:
            shown = members_of_sets(self._extents[version.key], ids)
        except ExtentsDamaged:
            self._warn_once(version)
            return {}
        numbers, sets, members = leading_memberships(shown.memberships, shown.classes)
        iris = [str(shown.classes[number]) for number in numbers.tolist()]
        if not all(iri in self._names for iri in iris):
            # All the version's classes are named, since a local name is shown only if no other has it.
            every_iri = list(filter(None, shown.classes))
            self._names = self._graph.naming.names(every_iri, self._extents.values(), noun="class")
        classes = map(SetClass, iris, map(self._names.readable, iris), (members / shown.subjects[sets]).tolist())
        return dict(zip(shown.ids[sets].astype(str).tolist(), classes, strict=True))

    def _warn_once(self, version: Version) -> None:
        if not self._has_warned:
            self._has_warned = True
            self._graph.progress.warn(
                f"Sets are shown without their classes, since the profile of version {version.name} is missing from "
                f"{self._graph.home.path}, or damaged. Load its source again to restore it."
            )
