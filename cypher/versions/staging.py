"""Stages counts and diffs in Neo4j, so that readers cannot see them until they are published."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...algebra.arrays.ragged import Array
from ...algebra.diff import BOTTOM, ranked_moves
from ...algebra.forecasting.auto_model import votes
from ...algebra.forecasting.prediction import Predictor
from ...algebra.lattice import Lattice
from ...algebra.order.family import Family
from ..database.lock import Batch, Writer
from ..diagram.batches import column_batches, row_batches
from ..diagram.stored import StoredDiagram
from ..queries import statements
from .records import NewForecast, NewVersion, VersionDiff, diff_key

RANKED_SETS = 1000  # sets.cypher has the same number
_CYPHER = statements("versions")


def ranks(lattice: Lattice) -> Array:
    """Each set's rank by its count, from 1. Only the largest sets are ranked, and the rest have None."""
    largest = lattice.family.largest(lattice.counts, RANKED_SETS)
    set_ranks = np.full(len(lattice), None)
    set_ranks[largest] = range(1, len(largest) + 1)
    return set_ranks


def property_uses(lattice: Lattice, node_of: Mapping[str, int]) -> tuple[Array, Array, Array]:
    """A version's USED_IN relationships: the node of each property that it uses, and its subjects and its sets."""
    family = lattice.family
    subjects = family.totals(lattice.counts)
    sets = np.bincount(family.members, minlength=len(family.properties))
    used = np.flatnonzero(sets)
    return np.array([node_of[family.properties[number]] for number in used], np.int64), subjects[used], sets[used]


def write_counts(writer: Writer, stored: StoredDiagram, new: NewVersion) -> None:
    """Stage a version: a PendingVersion node, with the counts of its sets and of its properties."""
    lattice = new.lattice
    properties, subjects, sets = property_uses(lattice, stored.property_nodes)
    version_node = add_pending(writer, new.version.key)
    with writer.progress.stage(f"Writing the counts of {new.version.name}", len(lattice) + len(properties)) as advance:
        count_batches = column_batches(stored.nodes_of(lattice.family.ids), lattice.counts, ranks(lattice))
        writer.write_batches(_CYPHER["add_counts"], count_batches, advance, version=version_node)
        use_batches = column_batches(properties, subjects, sets)
        writer.write_batches(_CYPHER["add_uses"], use_batches, advance, version=version_node)


def write_predictions(writer: Writer, stored: StoredDiagram, new: NewForecast) -> None:
    """Stage a forecast: a PendingVersion node, with the predicted counts of its sets."""
    forecast_node = add_pending(writer, new.forecast.key)
    rows = saved_rows(new.predictor)
    nodes = stored.nodes_of(new.predictor.past.family.take(rows).ids)
    with writer.progress.stage(f"Writing the forecast {new.forecast.name}", len(rows)) as advance:
        batches = prediction_batches(nodes, new.predictor, rows)
        writer.write_batches(_CYPHER["add_predictions"], batches, advance, forecast=forecast_node)


def saved_rows(predictor: Predictor) -> Array:
    """The sets that a saved forecast needs: those that it predicts, and any that count in a vote."""
    if predictor.ballot is None:
        return np.flatnonzero(predictor.counts)
    return np.flatnonzero(predictor.outcomes.changes.any(axis=0) | (predictor.counts > 0))


def prediction_batches(nodes: Array, predictor: Predictor, rows: Array) -> Iterator[Batch]:
    """For each of these sets: its node and its predicted count, and if it may change, its count now and its changes."""

    def rows_in(part: slice) -> Iterator[list[Any]]:
        for node, row in zip(nodes[part].tolist(), rows[part].tolist(), strict=True):
            changes = predictor.outcomes.changes[:, row].tolist() if predictor.ballot else []
            outcomes = [int(predictor.outcomes.now[row]), changes] if any(changes) else [None, None]
            yield [node, int(predictor.counts[row]), *outcomes]

    return row_batches(len(rows), rows_in)


def vote_values(predictor: Predictor) -> dict[str, Any]:
    """What a forecast's node must have for a query to vote on its changes. Only the model auto has any."""
    if predictor.ballot is None:
        return {}
    return {"votes": votes(len(predictor.outcomes.changes)).tolist(), "caution": predictor.ballot.caution}


def write_diff(writer: Writer, stored: StoredDiagram, step: VersionDiff) -> dict[str, Any]:
    """Stage a diff's MOVED relationships. Returns what the statement `link` needs to publish it as a NEXT."""
    diff = step.diff
    key = diff_key(writer.graph, step.old, step.new)
    nodes = np.append(stored.nodes_of(diff.family.ids), stored.bottom)  # the row BOTTOM, -1, picks this last entry
    stays = diff.source == diff.target
    moves = ranked_moves(diff)

    def move_rows(part: slice) -> Iterator[list[Any]]:
        for rank, move in enumerate(moves[part].tolist(), part.start + 1):
            source = diff.source[move]
            target = diff.target[move]
            adds, drops = _adds_and_drops(diff.family, source, target)
            yield [int(nodes[source]), int(nodes[target]), int(diff.counts[move]), rank, adds, drops]

    parameters = {"from": step.old.name, "to": step.new.name, "diff": key}
    with writer.progress.stage(f"Writing the diff to {step.new.name}", len(stays)) as advance:
        stay_batches = column_batches(nodes[diff.source[stays]], diff.counts[stays])
        writer.write_batches(_CYPHER["add_stays"], stay_batches, advance, **parameters)
        writer.write_batches(_CYPHER["add_moves"], row_batches(len(moves), move_rows), advance, **parameters)
    figures = {
        "stayed": diff.stayed,
        "moved": diff.moved,
        "created": diff.created,
        "deleted": diff.deleted,
        "diff": key,
        "pairs": len(moves),
        "renamed": [renaming.subjects for renaming in step.renamed],
        "renamed_from": [renaming.old for renaming in step.renamed],
        "renamed_to": [renaming.new for renaming in step.renamed],
    }
    return {"old": step.old.key, "new": step.new.key, "figures": figures}


def add_pending(writer: Writer, key: str) -> int:
    """Create a PendingVersion, and return its node."""
    return int(writer.write(_CYPHER["add_pending"], key=key)[0]["node"])


def drop_pending(writer: Writer) -> None:
    """Delete every PendingVersion and PendingClass, with its counts."""
    if writer.read(_CYPHER["any_pending"]):
        writer.drop_all(_CYPHER["drop_pending_counts"])
        writer.write_together([(statements("links")["drop"], {"version": None}), (_CYPHER["drop_pending"], {})])


def _adds_and_drops(family: Family, source: int, target: int) -> tuple[list[str] | None, list[str] | None]:
    """The properties that a move gains and loses. They are not stored for created and deleted subjects."""
    if BOTTOM in (source, target):
        return None, None
    old = set(family[source])
    new = set(family[target])
    return sorted(new - old), sorted(old - new)
