"""The report's forecast: the sets that are expected to change, and how well the model has done."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ....algebra.forecasting.prediction import Estimate, PredictedSet, most_changing
from ....algebra.layout import SetClasses
from ....algebra.order.family import ID_DTYPE
from ....base.drawing.picture import SetClass
from ....base.wording.short_names import Names
from ...versions.catalog import Catalog
from ...versions.forecasts import making
from ..sentences import record_sentence

CANDIDATES = 1000  # the largest sets, among which those that change most are looked for
ROWS = 10


class ForecastRow(NamedTuple):
    """A set that is expected to change. Its `names` start with those that best tell it from the others listed."""

    predicted: PredictedSet
    leading_class: SetClass | None
    names: list[str]


class Outlook(NamedTuple):
    """The forecast of the version after `after`. Of the largest `candidates` sets, `changing` are expected to."""

    after: str
    model: str
    now: int
    total: Estimate
    record: str
    candidates: int
    changing: int
    rows: list[ForecastRow]


def outlook_of(catalog: Catalog, names: Names, classes: SetClasses) -> Outlook:
    """The default forecast of a graph that has several versions. `classes` are those of its latest."""
    predicted = making.forecast(catalog)
    changing, listed = most_changing(predicted, CANDIDATES, ROWS)
    class_of = classes(np.array([one.id for one in listed], ID_DTYPE)) if listed else {}
    frequency = Counter(iri for one in listed for iri in one.properties)
    rows = []
    for one in listed:
        rarest_first = sorted(one.properties, key=frequency.__getitem__)
        rows.append(ForecastRow(one, class_of.get(one.id), list(map(names.readable, rarest_first))))
    return Outlook(
        after=predicted.versions[-1],
        model=predicted.model,
        now=predicted.subjects - predicted.change,
        total=predicted.estimate(),
        record=record_sentence(making.record(catalog, predicted.model, window=None)),
        candidates=min(len(predicted), CANDIDATES),
        changing=changing,
        rows=rows,
    )
