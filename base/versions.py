"""What the stored graph records of a version, and of the step from one version to the next."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..algebra.diff import Diff
from ..algebra.forecasting.prediction import Predictor
from ..algebra.lattice import Lattice
from .display.shown import shown
from .findings import Review


@shown
@dataclass(frozen=True)
class Version:
    """A loaded version. `skipped` counts the bad lines that its load passed over."""

    name: str
    subjects: int
    properties: int
    sets: int
    skipped: int
    source: str = field(repr=False)
    key: str = field(repr=False)  # a hash of the name and the content
    date: str | None = None  # as YYYY-MM-DD
    kind: str | None = field(default=None, repr=False)  # of its sets, as JSON; None for outgoing properties
    profile: str | None = field(default=None, repr=False)  # a hash of its profile, or None if it has none
    class_property: str | None = field(default=None, repr=False)  # of its profile; spaces part several IRIs


@shown
@dataclass(frozen=True)
class SavedForecast:
    """A prediction of the version `steps` after the version `after`."""

    name: str
    model: str
    window: int
    steps: int
    after: str
    subjects: int
    sets: int
    key: str = field(repr=False)


@shown
class Renaming(NamedTuple):
    """Subjects that vanished under one IRI prefix and appeared, otherwise alike, under another."""

    old: str
    new: str
    subjects: int


class NewVersion(NamedTuple):
    """A version that is yet to be stored, with its counts."""

    version: Version
    lattice: Lattice


class NewForecast(NamedTuple):
    """A forecast that is yet to be saved, with its predicted counts."""

    forecast: SavedForecast
    predictor: Predictor


class VersionDiff(NamedTuple):
    """The diff of two versions, and the renamings of IRI prefixes that were noticed between them."""

    old: Version
    new: Version
    diff: Diff
    renamed: Sequence[Renaming]


class StepReview(NamedTuple):
    """The findings of two consecutive versions."""

    old: Version
    new: Version
    review: Review


def review_key(old: Version, new: Version) -> str:
    """Identifies the findings of two versions, which change with either's profile too."""
    return hashlib.sha256(f"{old.key} {old.profile} {new.key} {new.profile}".encode()).hexdigest()[:32]


def version_key(name: str, digest: str) -> str:
    """Identifies a version or a forecast by its name and the digest of its content."""
    return hashlib.sha256(f"{digest}\n{name}".encode()).hexdigest()[:32]


def diff_key(graph: str, old: Version, new: Version) -> int:
    """A 64-bit hash that ties MOVED relationships to the NEXT that publishes them.

    The versions' names would not do, since a version and its replacement have the same name.
    """
    return int.from_bytes(hashlib.sha256(f"{old.key} {new.key} {graph}".encode()).digest()[:8], signed=True)
