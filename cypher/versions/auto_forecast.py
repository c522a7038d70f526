"""The default forecast as Neo4j holds it: for each set, how it would change if each past diff came again.

The library's queries sum those changes by traversal, and work out any count and its range as the model `auto` does.
A forecast belongs to the latest versions, and goes in the very transaction that changes them.
"""

import hashlib
import math
from collections.abc import Sequence

import numpy as np

from ...algebra.arrays.ragged import Array
from ...algebra.forecasting.classes import ClassForecast
from ...algebra.forecasting.prediction import Forecast, Predictor, predictor_of
from ...algebra.forecasting.replays import WINDOW
from ...base.versions import Version
from ..database.connection import Row
from ..database.lock import Writer
from ..diagram.nodes import node_name
from ..diagram.stored import StoredDiagram
from ..queries import statements
from .classes import MAX_PROPERTIES
from .staging import add_pending, drop_pending, prediction_batches, vote_values

_CYPHER = statements("auto_forecast")
_LARGEST_SETS = 1000  # are stored even if they cannot change. auto_forecast.cypher has the same number.


def key_of(versions: Sequence[Version]) -> str:
    """A hash of all that the forecast of a graph with these versions depends on."""
    basis = [(version.key, version.date, version.profile) for version in versions[-WINDOW:]]
    return hashlib.sha256(repr(basis).encode()).hexdigest()[:32]


def stored_key(writer: Writer) -> str | None:
    """The key of the graph's stored forecast, or None if it has none."""
    rows = writer.read(_CYPHER["key"])
    return rows[0]["key"] if rows else None


def retiring(kept_key: str) -> tuple[str, Row]:
    """The statement that hides the stored forecast unless it has this key. `drop_pending` then deletes it."""
    return _CYPHER["retire"], {"key": kept_key}


def write(writer: Writer, key: str, predicted: Forecast, classes: Sequence[ClassForecast]) -> None:
    """Store a forecast by `auto`, in place of any other. `classes` are those of its last version, largest first."""
    predictor = predictor_of(predicted)
    rows = _stored_rows(predictor)
    node = add_pending(writer, key)
    nodes = StoredDiagram(writer).nodes_of(predictor.past.family.take(rows).ids)
    with writer.progress.stage("Writing the forecast", len(rows)) as advance:
        batches = prediction_batches(nodes, predictor, rows)
        writer.write_batches(_CYPHER["add_changes"], batches, advance, forecast=node)
    values = _values(predicted)
    class_values = [_class_values(rank, of_class) for rank, of_class in enumerate(classes, 1)]
    revealing = (_CYPHER["reveal"], {"forecast": node, "values": values, "classes": class_values})
    writer.write_together([retiring(kept_key=""), revealing])
    drop_pending(writer)


def matches(writer: Writer, predicted: Forecast, classes: Sequence[ClassForecast]) -> bool:
    """Whether Neo4j holds this forecast, as `write` stores it. Values that a user has added make no difference."""
    (stored,) = writer.read(_CYPHER["read"])
    expected = [_values(predicted), *(_class_values(rank, of_class) for rank, of_class in enumerate(classes, 1))]
    if len(stored["nodes"]) != len(expected):
        return False
    for actual, values in zip(stored["nodes"], expected, strict=True):
        if not all(_is_close(actual.get(name), value) for name, value in values.items()):
            return False
    predictor = predictor_of(predicted)
    rows = _stored_rows(predictor)
    nodes = StoredDiagram(writer).nodes_of(predictor.past.family.take(rows).ids)
    predictions = sorted(list(row) for batch in prediction_batches(nodes, predictor, rows) for row in batch.rows)
    return _is_close([row["prediction"] for row in writer.read(_CYPHER["predictions"])], predictions)


def _is_close(actual: object, expected: object) -> bool:
    """Equality, except that another machine may round a float otherwise."""
    if isinstance(actual, list) and isinstance(expected, list):
        return len(actual) == len(expected) and all(map(_is_close, actual, expected))
    if isinstance(actual, float) and isinstance(expected, float):
        return math.isclose(actual, expected, rel_tol=1e-6, abs_tol=1e-9)
    return actual == expected


def _stored_rows(predictor: Predictor) -> Array:
    return np.union1d(np.flatnonzero(predictor.outcomes.changes.any(axis=0)), predictor.largest_rows(_LARGEST_SETS))


def _values(predicted: Forecast) -> Row:
    """The values of the AutoForecast."""
    predictor = predictor_of(predicted)
    return {
        "name": "next",
        "after": predicted.versions[-1],
        "window": predicted.window,
        **predicted.estimate()._asdict(),
        **vote_values(predictor),
        "reach": predictor.settings.reach,
        "unrest": predictor.settings.unrest,
    }


def _class_values(rank: int, predicted: ClassForecast) -> Row:
    """The values of a ClassForecast. Neo4j stores no maps, so its properties are parallel lists."""
    properties = predicted.properties[:MAX_PROPERTIES]
    return {
        "iri": predicted.iri,
        "name": node_name(predicted.iri),
        "rank": rank,
        "now": predicted.now,
        **predicted.members._asdict(),
        "iris": [used.property for used in properties],
        "shares_now": [used.now for used in properties],
        "shares": [used.share for used in properties],
        "shares_low": [used.low for used in properties],
        "shares_high": [used.high for used in properties],
    }
