"""What a comparison of sources is given, and what it gives."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ...algebra import Lattice, Profile
from ...algebra.profile.values import ValueProfile
from ...base.findings import Amounts
from ...base.versions import Version
from ...base.wording.short_names import Names
from ...review.changes import Changes
from ...review.evidence.terms import Terms
from ...review.history.judging import Past
from ...review.settings import Settings
from ..inputs.options import Options, Source
from ..results.named_class import NamedClass

if TYPE_CHECKING:  # Neo4j's driver is slow to import
    from ...algebra.schema.counts import Counts
    from ..graph.stored_graph import StoredGraph


class Stored(NamedTuple):
    """A version of a stored graph, in place of a source."""

    graph: "StoredGraph"
    version: Version


class Request(NamedTuple):
    """What to compare, and how to read it. At most one side is `Stored`.

    With --tags or --every, the two are paths in the repository, and the last two chosen commits are compared.
    """

    old: Source | Stored
    new: Source | Stored
    of_class: str | None
    class_property: str | None
    options: Options
    sets_only: bool = False  # whether to leave the values out
    settings: Settings = Settings()
    past: Past = Past()


class Snapshot(NamedTuple):
    """One side's sets and profile, in memory."""

    name: str
    lattice: Lattice
    profile: Profile | None
    values: Sequence[ValueProfile] = ()  # of its largest classes, for a report
    counts: "Counts | None" = None  # for its map


class NamedChanges(NamedTuple):
    """Some changes, the short names of what they have, and any class that they are narrowed to."""

    changes: Changes
    names: Names
    class_names: Names
    of_class: NamedClass | None
    snapshots: tuple[Snapshot, Snapshot] | None  # if an engine read the sources
    terms: Terms | None  # if the values were compared
    amounts: Amounts | None
