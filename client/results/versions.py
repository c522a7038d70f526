"""What the Python API returns, beside the algebra's own types."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...algebra.forecasting.outlook import Lacking, NextSet
from ...algebra.forecasting.prediction import Estimate
from ...algebra.forecasting.turnover import Turnover
from ...base.display.naming import fields_of
from ...base.display.shown import Keyed, shown
from ...base.results.rows import Rows
from ...base.versions import Version


@shown
class Loaded(NamedTuple):
    """What a load did with one version.

    Attributes:
        version: The version as it is now stored.
        status: "added", "replaced", "moved" (in the order of versions), "dated" (only its date changed),
            "restored" (its files were lost or pruned), "unchanged" or "in files" (only the importer's were written).
    """

    version: Version
    status: str


@shown
class QuerySize(NamedTuple):
    """The estimated `rows` of a query, and whether the stored counts prove that number `exact`."""

    rows: int
    exact: bool


@shown
class SetGroup(NamedTuple):
    """Similar sets, merged.

    Args:
        name: The properties that tell it from the other groups, after the class of most of its subjects.
        subjects: The number of subjects in its sets.
        sets: The ids of those sets, largest first.
        core: The properties that all of them have, sorted.
        optional: Those that only some have, commonest first.
        optional_subjects: For each of those, the subjects that have it.
    """

    name: str
    subjects: int
    sets: list[str]
    core: list[str]
    optional: list[str]
    optional_subjects: list[int]


@shown
class Count(NamedTuple):
    """The two counts of a set of properties. In an overlap they count the entities of a set of datasets.

    Attributes:
        exact: The number of subjects that have these properties and no other.
        at_least: The number that have these and perhaps others: the transitive count.
    """

    exact: int
    at_least: int


@shown
class Miss(NamedTuple):
    """A set whose count a forecast got wrong.

    Attributes:
        properties: The set's properties.
        predicted: Its count in the forecast.
        actual: Its count in the real version.
    """

    properties: tuple[str, ...]
    predicted: int
    actual: int


@shown
@dataclass(frozen=True)
class ForecastComparison:
    """A saved forecast against a real version.

    Attributes:
        forecast: The forecast's name.
        version: The version's name.
        predicted: The number of subjects in the forecast.
        actual: The number of subjects in the version.
        rmse: The root mean square error of the counts, over the sets that either has.
        mae: The mean absolute error, over the same sets.
        wrong_sets: The number of sets whose two counts differ.
        misses: Those sets, the largest error first. A limit leaves only the largest.
    """

    forecast: str
    version: str
    predicted: int
    actual: int
    rmse: float
    mae: float
    wrong_sets: int
    misses: Rows[Miss]


@shown
@dataclass(frozen=True)
class Star:
    """The history and the forecast of a star query, which matches the subjects that have all of some properties.

    Attributes:
        properties: The IRIs of those properties.
        history: By version, the number of matches, and how many subjects entered and left since the version before.
        forecast: The number of matches predicted for the next version, with its 80% range.
        tolerance: A cached answer is stale once the subjects that entered or left it add up to this share of its size.
        stale_after_versions: The median number of versions until then. None if no subject ever entered or left.
        stale_after_days: The same in days. Also None if the versions have no dates.
    """

    properties: tuple[str, ...]
    history: dict[str, Turnover]
    forecast: Estimate
    tolerance: float
    stale_after_versions: float | None
    stale_after_days: float | None

    def _notebook_fields(self) -> dict[str, Any]:
        fields = fields_of(self)
        history = Keyed(reversed(fields.pop("history").items()), ("version", "turnover"))
        return fields | {"history, newest first": history}


@shown
class ValueChange(NamedTuple):
    """A value that a subject lost, gained or had replaced in a `version`. The other fields are those of a `Change`."""

    version: str
    property: str
    path: tuple[str, ...]
    old: str | None
    new: str | None


@shown
@dataclass(frozen=True)
class Subject:
    """One subject's history and outlook. There is no outlook if the latest version lacks the subject.

    No advice rests on fewer than ten subjects. docs/questions.md says how they are chosen.

    Attributes:
        iri: Its full IRI.
        sets: Its properties, by version. They are empty for a version that lacks it.
        chance_of_change: The share of the `seen` cases that ended in a change to its set. None if they are too few.
        seen: How often, within the window, a subject with its latest set, or one within `seen_within` of that, was
            followed into a next version.
        next_sets: The sets that those changes lead to, each with its share of the `seen` cases. Empty if they are
            too few.
        peers: The number of other subjects, of `peer_class` if there is one, that have all its properties but those
            `set_aside`.
        lacking: The properties that its peers have and it has not, each with the share of peers that have it. Empty
            if there are under ten peers.
        classes: Its classes in the latest version, smallest first. None if that lacks the subject or a profile.
        peer_class: The smallest of them that has ten other members. None if there is none.
        set_aside: Its rarest properties, which its peers need not have, since too few do.
        seen_within: The most properties in which the set of a `seen` case differs from its own.
        values: What each version did to its values, oldest first. The first that has it gains them all.
        without_values: The versions that have it and do not keep its statements. `values` passes over them.
    """

    iri: str
    sets: dict[str, tuple[str, ...]]
    chance_of_change: float | None
    seen: int
    next_sets: Rows[NextSet]
    peers: int
    lacking: Rows[Lacking]
    classes: tuple[str, ...] | None = None
    peer_class: str | None = None
    set_aside: tuple[str, ...] = ()
    seen_within: int = 0
    values: Rows[ValueChange] = field(default_factory=Rows)
    without_values: tuple[str, ...] = ()

    def _notebook_fields(self) -> dict[str, Any]:
        fields = fields_of(self)
        sets = Keyed(reversed(fields.pop("sets").items()), ("version", "properties"))
        return fields | {"sets, newest first": sets}


@shown
class Problem(NamedTuple):
    """Something that `Store.check` found wrong.

    Attributes:
        cause: What is wrong, as a sentence.
        remedy: What to do about it.
    """

    cause: str
    remedy: str
