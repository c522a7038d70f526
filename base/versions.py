"""The records of a stored version, of a saved forecast, and of a prefix that was renamed between two versions."""

from dataclasses import dataclass, field
from typing import NamedTuple

from .display.shown import shown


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
    statements: str | None = field(default=None, repr=False)  # a hash of those that are kept, or were until pruned
    kept: float = field(default=0, repr=False)  # the share of its subjects whose statements the home has
    reading: str | None = field(default=None, repr=False)  # the options that decided its IRIs and nodes, as JSON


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
