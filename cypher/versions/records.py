"""What is handed over to be stored in Neo4j, and the keys that it is stored under."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

from ...algebra.diff import Diff
from ...algebra.forecasting.prediction import Predictor
from ...algebra.lattice import Lattice
from ...base.findings import Review
from ...base.versions import Renaming, SavedForecast, Version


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
    bump: str | None


def review_key(old: Version, new: Version) -> str:
    """Identifies the findings of two versions, which change with either's profile and statements too."""
    statements = f" {old.statements} {new.statements}" if old.statements and new.statements else ""
    return hashlib.sha256(f"{old.key} {old.profile} {new.key} {new.profile}{statements}".encode()).hexdigest()[:32]


def version_key(name: str, digest: str) -> str:
    """Identifies a version or a forecast by its name and the digest of its content."""
    return hashlib.sha256(f"{digest}\n{name}".encode()).hexdigest()[:32]


def diff_key(graph: str, old: Version, new: Version) -> int:
    """A 64-bit hash that ties MOVED relationships to the NEXT that publishes them.

    The versions' names would not do, since a version and its replacement have the same name.
    """
    return int.from_bytes(hashlib.sha256(f"{old.key} {new.key} {graph}".encode()).digest()[:8], signed=True)
