"""Decides whose statements stay, where a version is loaded again with the same sets and the same profile."""

import dataclasses
from enum import Enum, auto

from ....base.versions import Version
from ....loader.kept.files import BLANK, Kept, bits_in
from ....loader.set_kinds import SetKind
from ....review.comparing import Means
from ....review.kept.changed import Reading, changed_subjects
from ....review.vocabulary.terms import Choices
from ...graph.stored_graph import StoredGraph

_REWIRED = "r"  # ends the digest of statements that replaced others with the same digest


class Outcome(Enum):
    """What becomes of the statements that were just read. In all cases but the first, they are stored."""

    DROPPED = auto()  # the stored ones say as much, or there are none
    ADDED = auto()  # the version had none, or fewer
    RESTORED = auto()  # its own were pruned or lost
    RESPELLED = auto()  # they say the same in other words, and --replace is given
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
    has_same_digest = stored.statements.removesuffix(_REWIRED) == read.statements
    if not stored.kept or not at_home.is_whole():
        is_other_sample = bits_in(stored.statements) != bits_in(read.statements)
        return Outcome.RESTORED if has_same_digest or is_other_sample else Outcome.OTHER
    if has_same_digest and not kept.statements.files(BLANK):
        return Outcome.DROPPED
    # All statements count, whatever the kind of set. Both versions have the same subjects, so one's extents serve.
    reading = Reading(SetKind(), (), Choices(), means.memory, means.scratch)
    with means.progress.stage(f"Comparing {stored.name} with what is stored"):
        changed = changed_subjects(Kept(at_home, kept.extents), kept, reading).changed
    if changed.old or changed.new:
        return Outcome.OTHER
    if read.kept > stored.kept:
        return Outcome.ADDED
    return Outcome.RESPELLED if replace and not has_same_digest else Outcome.DROPPED


def as_it_will_be(read: Version, stored: Version, outcome: Outcome) -> Version:
    """The version that was read, with the statements that it is to have.

    Their digest names their folder and their findings, so other statements must get another.
    """
    if outcome is Outcome.DROPPED:
        return dataclasses.replace(read, statements=stored.statements, kept=stored.kept)
    if outcome is Outcome.OTHER and read.statements == stored.statements:
        return dataclasses.replace(read, statements=f"{read.statements}{_REWIRED}")
    if outcome is Outcome.RESTORED and stored.statements == f"{read.statements}{_REWIRED}":
        return dataclasses.replace(read, statements=stored.statements)
    return read
