"""Keeps the name of each set led by its commonest class, in the latest version that has the set and a profile.

A set's *lead* is that class as its name shows it, NO_LEAD if it has none, or None where it was not worked out.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...algebra.arrays.ragged import Array
from ...algebra.order.family import Family
from ...algebra.profile.classes import leading_classes
from ...base.versions import Version
from ..database.lock import Batch, Writer
from ..diagram.nodes import CUT, NO_LEAD, captions, lead_of, positions
from ..diagram.stored import StoredDiagram
from ..queries import statements
from .classes import ProfileReader, VersionProfile

_CYPHER = statements("diagram")
_SETS_PER_READ = 10_000


def leads_of(ids: Array, versions: Sequence[Version], read_profile: ProfileReader) -> Array:
    """The lead of each of these sets. It is None for those that a version whose profile is lost might decide."""
    leads = np.full(len(ids), None, object)
    undecided = np.arange(len(ids))
    for version in reversed(_profiled(versions)):
        if not len(undecided):
            break
        profile = read_profile(version)
        if profile is None:
            return leads
        rows = positions(ids[undecided], profile.lattice.family.ids)
        leads[undecided[rows >= 0]] = _leads_in(profile)[rows[rows >= 0]]
        undecided = undecided[rows < 0]
    leads[undecided] = NO_LEAD
    return leads


class SetNames:
    """The names that a change gives to the sets of `family`, worked out before it stores the new ones.

    Args:
        stored: The diagram that Neo4j holds.
        family: Every set that is stored or is about to be.
        old: The versions by which the stored sets are named, or None if their names cannot be trusted.
        new: The versions by which all sets are to be named.
        read_profile: Gives the profiles of both.
    """

    def __init__(
        self,
        stored: StoredDiagram,
        family: Family,
        old: Sequence[Version] | None,
        new: Sequence[Version],
        read_profile: ProfileReader,
    ) -> None:
        self._stored = stored
        self._family = family
        ids = family.ids
        rows = np.arange(len(ids)) if old is None else _affected_rows(ids, old, new, read_profile)
        self.leads = np.full(len(ids), None, object)
        self.leads[rows] = leads_of(ids[rows], new, read_profile)

        # New sets get their names as they are created, and those of the last profile mostly keep theirs.
        rows = rows[_is_known(self.leads[rows]) & (stored.nodes_of(ids[rows]) >= 0)]
        earlier = _profiled(old or ())
        last_profile = read_profile(earlier[-1]) if len(rows) and earlier else None
        if last_profile is not None:
            old_leads = np.append(_leads_in(last_profile), np.full(1, None))  # the position -1 picks this last entry
            rows = rows[old_leads[positions(ids[rows], last_profile.lattice.family.ids)] != self.leads[rows]]
        self._doubtful_rows = rows

    def wrong(self, writer: Writer, *, may_be_cut: bool = False) -> Iterator[list[list[Any]]]:
        """Lists of the stored sets that have another name than they should, each as its node and its right name."""
        nodes = self._stored.nodes_of(self._family.ids[self._doubtful_rows])
        rows = self._doubtful_rows[nodes >= 0]
        nodes = nodes[nodes >= 0]
        for start in range(0, len(rows), _SETS_PER_READ):
            part = slice(start, start + _SETS_PER_READ)
            names = captions(self._family.take(rows[part]), self.leads[rows[part]])
            named = list(map(list, zip(nodes[part].tolist(), names, strict=True)))
            misnamed = writer.read(_CYPHER["misnamed"], rows=named, excused=[CUT] * may_be_cut)[0]["rows"]
            if misnamed:
                yield misnamed

    def write(self, writer: Writer) -> None:
        """Give the stored sets their right names."""
        if len(self._doubtful_rows):
            with writer.progress.stage("Naming the sets") as advance:
                writer.write_batches(_CYPHER["rename"], (Batch(rows, 0) for rows in self.wrong(writer)), advance)


def _profiled(versions: Sequence[Version]) -> list[Version]:
    return [version for version in versions if version.profile is not None]


def _is_known(leads: Array) -> Array:
    return np.asarray(leads != np.full(1, None))


def _leads_in(profile: VersionProfile) -> Array:
    """The lead that one version gives to each of its sets."""
    numbers, number_of_set = np.unique(leading_classes(profile.tables, len(profile.lattice)), return_inverse=True)
    iris = (*profile.tables.classes, None)  # NO_CLASS, -1, picks this last entry
    return np.asarray(np.array([lead_of(iris[number]) for number in numbers.tolist()], object)[number_of_set])


def _affected_rows(ids: Array, old: Sequence[Version], new: Sequence[Version], read_profile: ProfileReader) -> Array:
    """The sets whose leads may change: those of the profiles that come or go, or all if the others change order."""
    before = {(version.key, version.profile): version for version in _profiled(old)}
    after = {(version.key, version.profile): version for version in _profiled(new)}
    if [key for key in before if key in after] != [key for key in after if key in before]:
        return np.arange(len(ids))
    is_affected = np.zeros(len(ids), bool)
    for key, version in (before | after).items():
        if key not in before or key not in after:
            profile = read_profile(version)
            if profile is None:
                return np.arange(len(ids))
            is_affected |= positions(ids, profile.lattice.family.ids) >= 0
    return np.flatnonzero(is_affected)
