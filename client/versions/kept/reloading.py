"""Decides whose statements stay, where a version is loaded again with the same sets and the same profile."""

from enum import Enum, auto

from ....base.versions import Version
from ....loader.kept.files import Kept
from ....loader.set_kinds import SetKind
from ....review.comparing import Means
from ....review.statements.kept import Reading, changed_subjects
from ....review.vocabulary.terms import Choices
from ...graph.stored_graph import StoredGraph


class Outcome(Enum):
    """What becomes of the statements that were just read. In all cases but the first, they are stored."""

    DROPPED = auto()  # the stored ones say as much, or there are none
    ADDED = auto()  # the version had none, or fewer
    RESTORED = auto()  # its own were pruned or lost
    RESPELLED = auto()  # they say the same, and --replace is given
    OTHER = auto()  # they say something else


def outcome_of(
    graph: StoredGraph, stored: Version, read: Version, kept: Kept, means: Means, *, replace: bool
) -> Outcome:
    """`kept` has the files of the version that was `read`."""
    at_home = graph.statements(stored)
    if read.statements is None:
        return Outcome.DROPPED
    if stored.statements is None:
        return Outcome.ADDED
    if not stored.kept or not at_home.is_whole():
        return Outcome.RESTORED
    if read.statements == stored.statements:
        return Outcome.DROPPED
    # All statements count, whatever the kind of set. Both versions have the same subjects, so one's extents serve.
    reading = Reading(SetKind(), (), Choices(), means.memory, means.scratch)
    with means.progress.stage(f"Comparing {stored.name} with what is stored"):
        changed = changed_subjects(Kept(at_home, kept.extents), kept, reading).changed
    if changed.old or changed.new:
        return Outcome.OTHER
    return Outcome.ADDED if read.kept > stored.kept else Outcome.RESPELLED if replace else Outcome.DROPPED
